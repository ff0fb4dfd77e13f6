package dev.hornbeam.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.text.Literals;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries out one statement that writes. */
public final class Writes {
    private static final int BYTES_PER_RETURNED_VALUE = 48;

    /** The rows of RETURNING, or of a query that writes. */
    public record Returned(RowStream rows, Heading heading) {}

    final Host host;
    final Transaction transaction;
    final SessionContext session;
    final Budget budget;
    final List<String> warnings = new ArrayList<>();
    private final Parameters parameters;
    private @Nullable String table;
    private @Nullable Returned returned;
    private long count;

    public Writes(Host host, Transaction transaction, Parameters parameters, SessionContext session, Budget budget) {
        this.session = session;
        this.host = host;
        this.transaction = transaction;
        this.parameters = parameters;

        this.budget = budget;
    }

    public void run(Tokens statement, Definitions.Style style) {
        if (statement.accept("truncate")) {
            truncate(statement);
        } else if (statement.accept("comment", "on")) {
            new ObjectDefinitions(this).comment(statement);
        } else if (statement.peek(0).is("analyze") || statement.peek(0).is("vacuum")) {
            // Statistics are kept up and space is reclaimed without being asked for.
            return;
        } else if (Set.of("create", "alter", "drop").contains(statement.peek(0).word())) {
            new Definitions(this, style).run(statement);
        } else if (!PlainInsert.tryTo(statement.fresh(), parameters.values(), this, style)
                && !empties(statement.fresh())) {
            change(statement);
        }
    }

    /** The table that was written to, if one was. */
    public Optional<String> table() {
        return Optional.ofNullable(table);
    }

    /** How many rows were inserted, updated or deleted. */
    public long count() {
        return count;
    }

    public Optional<Returned> returned() {
        return Optional.ofNullable(returned);
    }

    public List<String> warnings() {
        return warnings;
    }

    void wrote(String name, long rows) {
        table = name;
        count += rows;
    }

    /** Reads the name of a table, a view or a sequence, and gives the one that it is stored under. */
    String nameIn(Tokens statement) {
        return session.searchPath().toChange(statement.qualifiedName(), transaction.declarations());
    }

    /** The same for one that is to be created. */
    String newNameIn(Tokens statement) {
        return session.searchPath().toCreate(statement.qualifiedName(), transaction.declarations());
    }

    /** What inserts a row that has values for the columns at these positions. The others get their defaults. */
    public Consumer<List<Value>> inserter(TableDefinition target, int[] positions) {
        Map<Integer, Supplier<Value>> defaults = new TreeMap<>();
        for (int column = 0;
                column < target.columns().size()
                        && positions.length < target.columns().size();
                column++) {
            int position = column;
            if (Arrays.stream(positions).noneMatch(given -> given == position)) {
                defaults.put(position, defaultOf(target.columns().get(position)));
            }
        }
        return values -> {
            Value[] row = new Value[target.columns().size()];
            for (int i = 0; i < positions.length; i++) {
                row[positions[i]] = values.get(i);
            }
            defaults.forEach((position, value) -> row[position] = value.get());
            transaction.insert(target.name(), Arrays.asList(row));
            wrote(target.name(), 1);
        };
    }

    StoredRules rules() {
        return host.program(transaction.snapshot().structure());
    }

    SqlQuery query(Tokens query) {
        return new SqlQuery(query, session.dialect, parameters, session, rules(), transaction.snapshot(), budget);
    }

    /** Gives the default of each new row. It is worked out once, unless it may differ from row to row. */
    Supplier<Value> defaultOf(TableColumn column) {
        if (column.defaultSql().isEmpty()) {
            return () -> Value.NULL;
        }
        Optional<Sequence> sequence = Sequence.of(column, transaction.declarations());
        Optional<Value> literal =
                Literals.of(Tokens.stored("the default of " + column.name(), column.defaultSql()), List.of());
        if (sequence.isPresent() || literal.isPresent()) {
            return () -> literal.orElseGet(() -> Value.of(
                    session.drew(sequence.orElseThrow(), sequence.orElseThrow().next(transaction))));
        }
        String cast = column.type().valueType() == Type.DATE ? "CAST((%s) AS DATE)" : "(%s)";
        SqlQuery query = new SqlQuery(
                Tokens.stored("the default of " + column.name(), "SELECT " + cast.replace("%s", column.defaultSql())),
                StoredExpression.defaultOf(column).dialect(),
                Parameters.NONE,
                session,
                rules(),
                transaction.snapshot(),
                budget);
        Supplier<Value> fresh = () -> {
            try (SqlRows rows = query.write(transaction).forStorage()) {
                return rows.next() ? rows.get(0) : Value.NULL;
            }
        };
        if (Slots.isVolatile(requireNonNull(query.statement().result()).rows())) {
            return fresh;
        }
        Value value = fresh.get();
        return () -> value;
    }

    private void change(Tokens statement) {
        SqlQuery query = query(statement);
        query.statement().writes().forEach(write -> table = write.table().name());
        try (SqlRows rows = query.write(transaction)) {
            count = rows.changed();
            List<List<Value>> all = new ArrayList<>();
            while (rows.next()) {
                budget.charge((1L + rows.columns().size()) * BYTES_PER_RETURNED_VALUE);
                all.add(rows.row());
            }
            returned =
                    rows.columns().isEmpty() ? null : new Returned(RowStream.of(rows.columns(), all), rows.heading());
        }
    }

    private boolean empties(Tokens statement) {
        if (!statement.accept("delete", "from") || !statement.peek(0).isName()) {
            return false;
        }
        Optional<TableDefinition> target = transaction.find(nameIn(statement));
        if (!statement.atEnd()
                || target.isEmpty()
                || !transaction.mayEmpty(target.get().name())) {
            return false;
        }
        wrote(
                target.get().name(),
                transaction.snapshot().table(target.get().name()).rowCount());
        transaction.define(target.get(), none -> {});
        return true;
    }

    private void truncate(Tokens statement) {
        statement.accept("table");
        Set<String> names = new LinkedHashSet<>();
        do {
            statement.accept("only");
            names.add(transaction.definition(nameIn(statement)).name());
        } while (statement.accept(","));
        boolean restarts = statement.accept("restart", "identity");
        statement.accept("continue", "identity");
        if (statement.accept("cascade")) {
            Components.of(List.copyOf(names), this::referringTo).forEach(names::addAll);
        }
        statement.accept("restrict");
        statement.expectEnd();
        if (session.dialect == Dialect.POSTGRESQL) {
            names.forEach(name -> requireNoneLeftReferring(name, names));
        }
        for (String name : names) {
            Tokens delete = Tokens.stored("<sql>", "DELETE FROM " + SqlToken.quote(name));
            TableDefinition target = transaction.definition(name);
            // Foreign keys are checked when the statement ends, so tables that refer to each other can go together.
            if (transaction.mayEmpty(name) || (names.containsAll(referringTo(name)) && names.size() > 1)) {
                wrote(name, transaction.snapshot().table(name).rowCount());
                transaction.define(target, none -> {});
            } else {
                long before = count;
                change(delete);
                count += before;
            }
            target.columns().stream()
                    .filter(column -> restarts)
                    .flatMap(column -> Sequence.of(column, transaction.declarations()).stream())
                    .forEach(sequence -> sequence.startAgain(transaction, sequence.start()));
        }
    }

    private void requireNoneLeftReferring(String target, Set<String> truncated) {
        for (String other : referringTo(target)) {
            if (!truncated.contains(other)) {
                throw new InputException(
                        Code.NOT_SUPPORTED,
                        target + " cannot be truncated, since " + other + " has a foreign key to it",
                        "truncate " + other + " in the same statement, or write CASCADE or DELETE");
            }
        }
    }

    /** The tables that have a foreign key to one. */
    List<String> referringTo(String target) {
        return transaction.declarations().tables().values().stream()
                .map(Structure.Layout::definition)
                .filter(other -> other.constraints(Constraint.ForeignKey.class).stream()
                        .anyMatch(key -> key.target().equals(target)))
                .map(TableDefinition::name)
                .toList();
    }
}
