package dev.hornbeam.database.sql;

import dev.hornbeam.database.RuleSets;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Transaction;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Carries out CREATE, ALTER and DROP. A changed table is a new table with the old one's rows, so all of it can be rolled back. */
public final class Definitions {
    /** Whose SQL this is. In another system's dump, what Hornbeam lacks is noted and left out. */
    public enum Dialect {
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
            Dialect dialect, boolean replace, Consumer<String> notes, Function<String, List<Set<Type>>> valueTypes) {
        static final Style OWN = new Style(Dialect.OWN, false, note -> {}, table -> List.of());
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
        } else if (statement.accept("drop", "table")) {
            drop(statement, name -> transaction.find(name).isPresent(), transaction::drop);
        } else if (statement.accept("drop", "rules")) {
            drop(
                    statement,
                    transaction.snapshot().structure().ruleSets()::containsKey,
                    name -> RuleSets.drop(transaction, name));
        } else if (statement.accept("alter", "table")) {
            alter(statement);
        } else {
            throw unsupported(statement);
        }
    }

    private static InputException unsupported(Tokens statement) {
        String remedy = statement.peek(0).is("view")
                ? "a view is a rule here: CREATE RULES name AS $$ … $$"
                : "docs/sql.md lists the statements that there are";
        return new InputException(Code.NOT_SUPPORTED, statement.place(), "this statement is not supported", remedy);
    }

    private void create(Tokens statement, boolean orReplace) {
        if (statement.accept("table") || statement.accept("unlogged", "table")) {
            createTable(statement, orReplace);
        } else if (statement.accept("rules")) {
            createRules(statement, orReplace);
        } else if (statement.peek(0).is("index") || statement.peek(0).is("unique")) {
            createIndex(statement);
        } else {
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
        RuleSets.put(writes.database, transaction, name, rules);
    }

    private void createTable(Tokens statement, boolean orReplace) {
        boolean ifMissing = statement.accept("if", "not", "exists");
        String name = statement.tableName();
        if (transaction.find(name).isPresent() && !orReplace && !style.replace()) {
            if (ifMissing && style.dialect() == Dialect.OWN) {
                return;
            }
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "there is already a table called " + name,
                    "drop it first, write CREATE OR REPLACE TABLE, or load with --replace");
        }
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
        } else if (style.dialect() == Dialect.OWN) {
            statement.expectEnd();
        }
        TableDraft draft = new TableDraft(name, style, writes);
        elements.split().forEach(draft::addElement);
        transaction.define(draft.finish(), none -> {});
        writes.wrote(name, 0);
    }

    private void createFromQuery(String name, List<String> givenNames, Tokens query) {
        try (Result rows = writes.query(query.rest())) {
            List<String> names = givenNames.isEmpty() ? Column.names(rows.columns()) : givenNames;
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
                            new SqlType(rows.sqlTypes().get(i).kind())))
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
        statement.accept("if", "not", "exists");
        String name = statement.name();
        statement.expect("on");
        TableDefinition table = transaction.definition(statement.tableName());
        List<String> columns = statement.names();
        statement.expectEnd();
        table.positions(columns);
        if (unique) {
            TableDraft draft = new TableDraft(table, style, writes);
            draft.add(new Constraint.Key(name, columns, false));
            rebuild(table, draft);
        }
    }

    private static void drop(Tokens statement, Function<String, Boolean> exists, Consumer<String> drop) {
        boolean ifPresent = statement.accept("if", "exists");
        for (Tokens item : statement.split()) {
            String name = item.tableName();
            item.accept("restrict");
            item.expectEnd();
            if (!ifPresent || exists.apply(name)) {
                drop.accept(name);
            }
        }
    }

    private void alter(Tokens statement) {
        boolean ifPresent = statement.accept("if", "exists");
        statement.accept("only");
        String name = statement.tableName();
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
