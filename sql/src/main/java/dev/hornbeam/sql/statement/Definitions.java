package dev.hornbeam.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Transaction;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Carries out CREATE, ALTER and DROP. A changed table is a new table with the old one's rows, so all of it can be rolled back. */
public final class Definitions {
    /** Whose SQL this is. In another system's dump, what Hornbeam lacks is noted and left out. */
    public enum Origin {
        OWN,
        SQLITE,
        POSTGRESQL
    }

    /**
     * How definitions are read.
     *
     * @param replace whether CREATE TABLE takes the place of an existing table
     * @param valueTypes for an SQLite table, the types of the values that each column is going to get
     */
    public record Style(
            Origin origin, boolean replace, Consumer<String> notes, Function<String, List<Set<Type>>> valueTypes) {
        public static final Style OWN = new Style(Origin.OWN, false, note -> {}, table -> List.of());
    }

    private final Writes writes;
    private final Transaction transaction;
    private final Style style;

    Definitions(Writes writes, Style style) {
        this.writes = writes;
        this.transaction = writes.transaction;
        this.style = style;
    }

    void run(Tokens statement) {
        if (statement.accept("create")) {
            create(statement, statement.accept("or", "replace"));
        } else if (statement.peek(0).is("drop")
                && Set.of("table", "view", "schema", "sequence", "rules", "index")
                        .contains(statement.peek(1).word())) {
            statement.next();
            drop(statement.next().word(), statement);
        } else if (statement.accept("alter", "sequence")) {
            new ObjectDefinitions(writes).alterSequence(statement);
        } else if (statement.accept("alter", "table")) {
            alter(statement);
        } else {
            throw unsupported(statement);
        }
    }

    private static InputException unsupported(Tokens statement) {
        return new InputException(
                Code.NOT_SUPPORTED,
                statement.place(),
                "this statement is not supported",
                "docs/sql.md lists the statements that there are");
    }

    private void create(Tokens statement, boolean orReplace) {
        if (statement.accept("table") || statement.accept("unlogged", "table")) {
            createTable(statement, orReplace, Optional.empty());
        } else if (statement.accept("temp", "table") || statement.accept("temporary", "table")) {
            createTable(statement, orReplace, Optional.of(writes.session));
        } else if (statement.accept("rules")) {
            createRules(statement, orReplace);
        } else if (statement.peek(0).is("index") || statement.peek(0).is("unique")) {
            createIndex(statement);
        } else if (!new ObjectDefinitions(writes).create(statement, orReplace)) {
            throw unsupported(statement);
        }
    }

    private void createRules(Tokens statement, boolean orReplace) {
        String name = statement.name();
        statement.expect("as");
        if (statement.peek(0).kind() != SqlToken.Kind.TEXT) {
            throw statement.expected("the rules, between $$ and $$");
        }
        Span place = statement.place();
        Source rules = new Source(place.source().name(), statement.next().unquoted(), place.line());
        statement.expectEnd();
        if (!orReplace
                && !style.replace()
                && transaction.snapshot().structure().ruleSets().containsKey(name)) {
            throw new InputException(
                    Code.ALREADY_EXISTS, "there is already a rule set called " + name, "write CREATE OR REPLACE RULES");
        }
        writes.host.putRules(transaction, name, rules);
    }

    /** A temporary table has an {@code owner}, and never stands for a table that is not that one's. */
    private void createTable(Tokens statement, boolean orReplace, Optional<String> owner) {
        boolean ifMissing = statement.accept("if", "not", "exists");
        String name = writes.nameIn(statement);
        boolean isOthers =
                owner.isPresent() && !owner.equals(TemporaryTables.ownerOf(name, transaction.declarations()));
        if (transaction.find(name).isPresent() && (isOthers || (!orReplace && !style.replace()))) {
            if (ifMissing && !isOthers && style.origin() == Origin.OWN) {
                return;
            }
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "there is already a table called " + name,
                    "drop it first, write CREATE OR REPLACE TABLE, or load with --replace");
        }
        transaction.find(name).ifPresent(old -> dropSequencesOf(old, List.of()));
        TemporaryTables.mark(name, owner, transaction);
        Tokens elements = statement.peek(0).is("(") ? statement.parenthesised() : null;
        if (statement.accept("as")) {
            createFromQuery(
                    name,
                    elements == null
                            ? List.of()
                            : elements.split().stream().map(Tokens::name).toList(),
                    statement);
            return;
        } else if (elements == null) {
            throw statement.expected("columns in parentheses, or AS");
        } else if (style.origin() == Origin.OWN) {
            statement.expectEnd();
        }
        TableDraft draft = new TableDraft(name, style, writes);
        elements.split().forEach(draft::addElement);
        transaction.define(draft.finish(), none -> {});
        writes.wrote(name, 0);
    }

    private void createFromQuery(String name, List<String> givenNames, Tokens query) {
        SqlQuery planned = writes.query(query);
        try (SqlRows rows = planned.write(transaction)) {
            List<String> names = givenNames.isEmpty() ? planned.labels() : givenNames;
            if (names.size() != rows.columns().size()) {
                throw new InputException(
                        Code.ARITY_MISMATCH,
                        "the table names " + names.size() + " columns, but the query has "
                                + rows.columns().size(),
                        "name one for each");
            }
            List<TableColumn> columns = IntStream.range(0, names.size())
                    .mapToObj(i -> new TableColumn(
                            names.get(i).toLowerCase(Locale.ROOT),
                            new SqlType(rows.types().get(i).kind())))
                    .toList();
            writes.wrote(name, 0);
            transaction.define(new TableDefinition(name, columns, List.of()), insert -> {
                while (rows.next()) {
                    insert.accept(rows.row());
                    writes.wrote(name, 1);
                }
            });
        }
    }

    /** Indexes are made when a query needs them, so only UNIQUE changes anything. */
    private void createIndex(Tokens statement) {
        boolean unique = statement.accept("unique");
        statement.expect("index");
        statement.accept("concurrently");
        statement.accept("if", "not", "exists");
        String name = statement.peek(0).is("on") ? "" : statement.name();
        statement.expect("on");
        TableDefinition table = transaction.definition(writes.nameIn(statement));
        if (statement.accept("using")) {
            statement.name();
        }
        List<Tokens> items = statement.parenthesised().split();
        if (statement.accept("include")) {
            table.positions(statement.names());
        }
        Map<Boolean, List<Tokens>> byPlainness = items.stream()
                .collect(Collectors.partitioningBy(item -> item.rest().stream().allMatch(SqlToken::isName)));
        if (unique
                && (statement.peek(0).is("where")
                        || !requireNonNull(byPlainness.get(false)).isEmpty())) {
            throw Failures.unsupported("a unique index on an expression, or on some of the rows")
                    .at(statement.place());
        }
        if (!statement.accept("where")) {
            statement.expectEnd();
        }
        List<String> columns =
                requireNonNull(byPlainness.get(true)).stream().map(Tokens::name).toList();
        table.positions(columns);
        if (unique) {
            TableDraft draft = new TableDraft(table, style, writes);
            draft.add(new Constraint.Key(
                    name.isEmpty() ? table.name() + "_" + String.join("_", columns) + "_idx" : name, columns, false));
            rebuild(table, draft);
        }
    }

    private void drop(String kind, Tokens statement) {
        boolean ifPresent = statement.accept("if", "exists");
        boolean cascade = statement.peek(statement.rest().size() - 1).is("cascade");
        for (Tokens item : statement.split()) {
            if (kind.equals("index")) {
                dropIndex(item.qualifiedName());
            } else if (!kind.equals("rules")) {
                new ObjectDefinitions(writes).drop(kind, item, ifPresent, cascade);
            } else {
                String name = item.name();
                if (!ifPresent || transaction.declarations().ruleSets().containsKey(name)) {
                    writes.host.dropRules(transaction, name);
                }
            }
            if (!item.accept("restrict")) {
                item.accept("cascade");
            }
            item.expectEnd();
        }
    }

    /** Only a unique index was stored, as a key. */
    private void dropIndex(List<String> name) {
        transaction
                .declarations()
                .tables()
                .keySet()
                .forEach(table -> dropConstraints(
                        table,
                        constraint -> constraint instanceof Constraint.Key key
                                && !key.primary()
                                && key.name().equals(name.get(name.size() - 1))));
    }

    void dropForeignKeys(String table, String target) {
        dropConstraints(
                table,
                constraint -> constraint instanceof Constraint.ForeignKey key
                        && key.target().equals(target));
    }

    private void dropConstraints(String table, Predicate<Constraint> unwanted) {
        TableDefinition old = transaction.definition(table);
        if (old.constraints().stream().anyMatch(unwanted)) {
            rebuild(
                    old,
                    new TableDraft(
                            new TableDefinition(
                                    table,
                                    old.columns(),
                                    old.constraints().stream()
                                            .filter(unwanted.negate())
                                            .toList()),
                            style,
                            writes));
        }
    }

    /** Drops the sequences that were made for a table's columns, unless one of {@code kept} still draws from them. */
    void dropSequencesOf(TableDefinition table, List<TableColumn> kept) {
        table.columns().stream()
                .filter(column ->
                        kept.stream().noneMatch(other -> other.defaultSql().equals(column.defaultSql())))
                .flatMap(column -> Sequence.of(column, transaction.declarations()).stream())
                .filter(sequence -> sequence.use() != Sequence.Use.FREE)
                .forEach(sequence -> sequence.drop(transaction));
    }

    private void alter(Tokens statement) {
        boolean ifPresent = statement.accept("if", "exists");
        statement.accept("only");
        String name = writes.nameIn(statement);
        if (ifPresent && transaction.find(name).isEmpty()) {
            return;
        }
        TableDefinition old = transaction.definition(name);
        TableDraft draft = new TableDraft(old, style, writes);
        statement.split().forEach(draft::alter);
        rebuild(old, draft);
    }

    private void rebuild(TableDefinition old, TableDraft draft) {
        TableDefinition changed = draft.finish();
        dropSequencesOf(old, changed.columns());
        Iterator<Row> rows =
                transaction.snapshot().reader(old.name(), writes.budget).all();
        if (!changed.name().equals(old.name())) {
            if (transaction.find(changed.name()).isPresent()) {
                throw new InputException(
                        Code.ALREADY_EXISTS,
                        "there is already a table called " + changed.name(),
                        "choose another name");
            }
            transaction.drop(old.name());
            TemporaryTables.mark(
                    changed.name(), TemporaryTables.ownerOf(old.name(), transaction.declarations()), transaction);
            TemporaryTables.mark(old.name(), Optional.empty(), transaction);
        }
        UnaryOperator<List<Value>> convert = draft.rowConverter();
        transaction.define(
                changed,
                insert -> rows.forEachRemaining(row -> {
                    writes.budget.spend(1);
                    insert.accept(convert.apply(row.values()));
                }));
    }
}
