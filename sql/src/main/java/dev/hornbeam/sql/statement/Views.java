package dev.hornbeam.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.bind.BindingContext;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.parse.SyntaxTree;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** What keeps views whole, and lets rules read them. */
public final class Views {
    /** What the planner of rules assumes of a view, which it would be costly to count. */
    private static final double GUESSED_ROWS = 10_000;

    private Views() {}

    static View define(String name, List<String> columnNames, Tokens written, Writes writes) {
        if (written.parameterCount() > 0) {
            throw Failures.unsupported("a parameter in a view");
        }
        Dialect dialect = writes.session.dialect;
        Tokens query = new Tokens(SqlQuery.paidFor(
                written,
                writes.budget,
                () -> BindingContext.qualified(
                        SyntaxTree.parse(written.rest(), dialect),
                        writes.rules(),
                        dialect,
                        writes.session.searchPath())));
        BoundStatement bound = bind(query, dialect, writes.rules());
        if (query.rest().stream()
                .anyMatch(token -> token.isName() && token.name().matches("pg_temp(_[0-9]+(\\..*)?)?"))) {
            throw Failures.unsupported("a view of a temporary table");
        } else if (!bound.writes().isEmpty()) {
            throw Failures.unsupported("a write in a view");
        } else if (columnNames.size() > bound.labels().size()) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    "the view names " + columnNames.size() + " columns, but its query has "
                            + bound.labels().size(),
                    "name at most one for each");
        }
        List<View.Output> columns = IntStream.range(0, bound.labels().size())
                .mapToObj(i -> new View.Output(
                        i < columnNames.size()
                                ? columnNames.get(i)
                                : bound.names().get(i).startsWith("?")
                                        ? bound.labels().get(i)
                                        : QuotedNames.ofColumn(bound.names().get(i), written),
                        bound.sources().get(i),
                        bound.resultColumns().get(i).type().stored()))
                .toList();
        // A view's name and columns follow the rules for a table's.
        TableDefinition shape = new TableDefinition(
                name,
                columns.stream()
                        .map(column -> new TableColumn(column.name(), column.type()))
                        .toList(),
                List.of());
        return new View(shape.name(), dialect, columns, query.sql());
    }

    private static BoundStatement bind(Tokens query, Dialect dialect, StoredRules rules) {
        return SqlQuery.withinLimits(() -> BindingContext.bind(
                SyntaxTree.parse(query.rest(), dialect), List.of(), rules, dialect, SearchPath.DEFAULT));
    }

    /** Why a view can no longer be read, if it cannot. */
    static Optional<String> fault(View view, StoredRules rules) {
        try {
            bind(view.ownRows(), Dialect.HORNBEAM, rules);
            return Optional.empty();
        } catch (InputException broken) {
            return Optional.of(broken.firstError().message());
        }
    }

    /** Refuses a structure in which a view has lost what it reads, or reads itself by way of rules. */
    public static void requireWhole(StoredRules rules) {
        Map<String, List<String>> reads = new HashMap<>();
        for (View view : View.all(rules.structure())) {
            if (rules.structure().tables().containsKey(view.name())) {
                throw new InputException(
                        Code.ALREADY_EXISTS,
                        "there is already a view or a table called " + view.name(),
                        "drop it first, or choose another name");
            }
            fault(view, rules).ifPresent(fault -> {
                throw new InputException(
                        Code.BREAKS_RULE,
                        "this change would break the view " + view.name() + ": " + fault,
                        "change or drop that view first; nothing was changed");
            });
            List<String> derived = reads.computeIfAbsent(view.name(), unused -> new ArrayList<>());
            addDerived(
                    requireNonNull(bind(Tokens.stored(view.name(), view.sql()), view.dialect(), rules)
                                    .result())
                            .rows(),
                    derived);
        }
        Set<String> views = Set.copyOf(reads.keySet());
        rules.checked()
                .clauses()
                .forEach(clause -> clause.atoms()
                        .forEach(atom -> reads.computeIfAbsent(
                                        Schema.tableName(clause.predicate().userName()), unused -> new ArrayList<>())
                                .add(Schema.tableName(atom.predicate().userName()))));
        for (Set<String> group : Components.of(views, name -> reads.getOrDefault(name, List.of()))) {
            if (group.size() > 1 && !Collections.disjoint(group, views)) {
                throw new InputException(
                        Code.NOT_STRATIFIED,
                        "a view and rules would read each other: " + String.join(", ", group),
                        "write the whole recursion as rules, or all of it in the view");
            }
        }
    }

    private static void addDerived(Rel query, List<String> names) {
        Slots.walk(query, part -> {
            if (part instanceof Rel.Derived derived) {
                names.add(Schema.tableName(derived.predicate()));
            } else if (part instanceof Rel.Reference reference) {
                addDerived(reference.common().query.rows(), names);
            }
        });
    }

    /** The tables of a snapshot, and its views, each worked out whole for the query that asks. */
    public static Facts facts(StoredRules rules, Snapshot snapshot) {
        return View.namesIn(rules.structure()).isEmpty()
                ? snapshot
                : (names, budget) -> {
                    Set<String> tables = new HashSet<>(names);
                    tables.removeAll(View.namesIn(rules.structure()));
                    Facts.Tables opened = snapshot.open(tables, budget);
                    Map<String, Rows> all = new HashMap<>(opened.byName());
                    names.forEach(name -> View.find(name, rules.structure())
                            .ifPresent(view -> all.put(name, rowsOf(view, rules, snapshot, opened.coding(), budget))));
                    return new Facts.Tables(all, opened.coding());
                };
    }

    private static Rows rowsOf(View view, StoredRules rules, Snapshot snapshot, Coding coding, Budget budget) {
        TableBuilder table = new TableBuilder(view.columns().size(), budget);
        Budget working = budget.part();
        try (SqlRows rows = new SqlQuery(
                        view.ownRows(), Parameters.NONE, SessionContext.none(false), rules, snapshot, working)
                .read()) {
            while (rows.next()) {
                table.add(rows.row().stream().map(Value::canonical).toList(), coding);
            }
        } finally {
            working.release();
        }
        return table.build();
    }

    public static Statistics statistics(Snapshot snapshot, Budget budget) {
        Statistics tables = Statistics.of(snapshot, budget);
        return name ->
                View.namesIn(snapshot.structure()).contains(name) ? Profile.ofSize(GUESSED_ROWS) : tables.of(name);
    }

    /** The rows of a table, or the guess for a view. */
    public static long size(String name, Snapshot snapshot) {
        return View.namesIn(snapshot.structure()).contains(Schema.tableName(name))
                ? (long) GUESSED_ROWS
                : snapshot.table(name).rowCount();
    }
}
