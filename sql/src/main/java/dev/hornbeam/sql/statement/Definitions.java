package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.DeclaredTables;
import dev.hornbeam.sql.catalog.QuotedNames;
import dev.hornbeam.sql.catalog.Reshaping;
import dev.hornbeam.sql.catalog.SearchPath;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Transaction;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Carries out CREATE, ALTER and DROP. A changed table is a new table with the old one's rows, so all of it can be rolled back. */
public final class Definitions {
    /** Whose SQL this is. In another system's dump, what Hornbeam lacks is noted and left out. */
    public enum Origin {
        OWN,
        SQLITE,
        POSTGRESQL,
        MYSQL,
        /** A script with statements that Hornbeam lacks, which does not say whose it is. */
        OTHER
    }

    /**
     * How definitions are read.
     *
     * @param replace whether CREATE TABLE takes the place of an existing table
     * @param domains the base type of each domain that the script has declared
     */
    public record Style(
            Origin origin, boolean replace, Consumer<String> notes, ColumnValues values, Map<String, Tokens> domains) {
        public static final Style OWN =
                new Style(Origin.OWN, false, note -> {}, (table, column, position) -> Map.of(), Map.of());
    }

    /** For a column of an SQLite table, a value of each type that it is going to get. */
    public interface ColumnValues {
        Map<Type, Value> of(String table, String column, int position);
    }

    /** Reads what follows the name in a CREATE TABLE, for the tables that it inherits from or is a partition of. */
    public static List<String> parentsIn(Tokens rest, Function<Tokens, String> names) {
        rest.until(token -> token.is("inherits") || token.is("partition") || token.is("as"));
        return rest.accept("inherits")
                ? rest.parenthesised().split().stream().map(names).toList()
                : rest.accept("partition", "of") ? List.of(names.apply(rest)) : List.of();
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
            createTable(statement, orReplace, false);
        } else if (statement.accept("temp", "table")
                || statement.accept("temporary", "table")
                || statement.accept("local", "temporary", "table")) {
            createTable(statement, orReplace, true);
        } else if (statement.accept("rules")) {
            createRules(statement, orReplace);
        } else if (statement.peek(0).is("index") || statement.peek(0).is("unique")) {
            new IndexDefinitions(writes, this).create(statement);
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
        writes.host
                .putRules(transaction, name, rules)
                .forEach(warning -> writes.warnings.add(DiagnosticText.of(warning)));
    }

    private void createTable(Tokens statement, boolean orReplace, boolean isTemporary) {
        boolean ifMissing = statement.accept("if", "not", "exists");
        String spelling = statement.peekSpelling();
        String name = isTemporary
                ? writes.session.temporaryName(
                        SearchPath.DEFAULT.toCreate(statement.qualifiedName(), transaction.declarations()))
                : writes.newNameIn(statement);
        if (transaction.find(name).isPresent() && !orReplace && !style.replace()) {
            if (ifMissing && (style.origin() == Origin.OWN || style.origin() == Origin.OTHER)) {
                return;
            }
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "there is already a table called " + name,
                    "drop it first, write CREATE OR REPLACE TABLE, or load with --replace");
        }
        transaction.find(name).ifPresent(old -> dropSequencesOf(old, List.of()));
        TemporaryTables.unmark(name, transaction);
        Reshaping.dropping(name).applyTo(transaction);
        QuotedNames.keep(name, spelling, transaction);
        DeclaredTables.set(name, true, transaction);
        Tokens elements = statement.peek(0).is("(") ? statement.parenthesised() : null;
        if (statement.accept("as")) {
            createFromQuery(
                    name,
                    elements == null
                            ? List.of()
                            : elements.split().stream().map(Tokens::spelling).toList(),
                    statement);
            return;
        }
        List<String> parents = style.origin() == Origin.OWN ? List.of() : parentsIn(statement, writes::nameIn);
        if (elements == null && parents.isEmpty()) {
            throw statement.expected("columns in parentheses, or AS");
        } else if (style.origin() == Origin.OWN) {
            statement.expectEnd();
        }
        TableDraft draft = new TableDraft(name, style, writes);
        parents.forEach(parent -> draft.inherit(transaction.definition(parent)));
        if (elements != null && (parents.isEmpty() || !elements.atEnd())) {
            elements.split().forEach(new TableElements(draft)::add);
        }
        transaction.define(draft.finish(), none -> {});
        writes.wrote(name, 0);
    }

    private void createFromQuery(String name, List<String> givenNames, Tokens query) {
        Tokens written = new Tokens(query.rest());
        SqlQuery planned = writes.query(query);
        try (SqlRows rows = planned.write(transaction)) {
            List<String> names = !givenNames.isEmpty()
                    ? givenNames
                    : writes.session.dialect == Dialect.POSTGRESQL
                            ? rows.heading().names()
                            : planned.labels().stream()
                                    .map(label -> QuotedNames.ofColumn(label, written))
                                    .toList();
            if (names.size() != rows.columns().size()) {
                throw new InputException(
                        Code.ARITY_MISMATCH,
                        "the table names " + names.size() + " columns, but the query has "
                                + rows.columns().size(),
                        "name one for each");
            }
            List<TableColumn> columns = IntStream.range(0, names.size())
                    .mapToObj(i -> new TableColumn(
                            names.get(i),
                            writes.session.dialect == Dialect.POSTGRESQL
                                    ? rows.heading().types().get(i).column()
                                    : new SqlType(rows.heading()
                                            .types()
                                            .get(i)
                                            .stored()
                                            .kind())))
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

    void addConstraint(TableDefinition table, Constraint constraint) {
        TableDraft draft = new TableDraft(table, style, writes);
        draft.add(constraint);
        rebuild(table, draft);
    }

    private void drop(String kind, Tokens statement) {
        statement.accept("concurrently");
        boolean ifPresent = statement.accept("if", "exists");
        boolean cascade = statement.peek(statement.rest().size() - 1).is("cascade");
        for (Tokens item : statement.split()) {
            if (kind.equals("index")) {
                new IndexDefinitions(writes, this).drop(item, ifPresent);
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

    void dropForeignKeys(String table, String target) {
        dropConstraints(
                table,
                constraint -> constraint instanceof Constraint.ForeignKey key
                        && key.target().equals(target));
    }

    void dropConstraints(String table, Predicate<Constraint> unwanted) {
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
        statement.split().forEach(new TableAlterations(draft)::apply);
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
            TemporaryTables.unmark(old.name(), transaction);
        }
        draft.reshaping(old).applyTo(transaction);
        QuotedNames.keep(changed.name(), draft.spelling, transaction);
        DeclaredTables.set(changed.name(), true, transaction);
        UnaryOperator<List<Value>> convert = draft.rowConverter();
        transaction.define(
                changed,
                insert -> rows.forEachRemaining(row -> {
                    writes.budget.spend(1);
                    insert.accept(convert.apply(row.values()));
                }));
    }
}
