package dev.hornbeam.database.sql;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.sql.plan.SqlCatalog;
import dev.hornbeam.database.sql.plan.SqlQuery;
import dev.hornbeam.database.sql.text.Literals;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Row;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.TableReader;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Carries out one statement that writes. Whatever it must compute becomes a query on the transaction's snapshot. */
public final class Writes {
    final Database database;
    final Transaction transaction;
    final Budget budget;
    private final List<Value> parameters;
    private @Nullable String table;
    private long count;

    public Writes(Database database, Transaction transaction, List<Value> parameters, Budget budget) {
        this.database = database;
        this.transaction = transaction;
        this.parameters = parameters;
        this.budget = budget;
    }

    public void run(Tokens statement, Definitions.Style style) {
        List<SqlToken> with = SqlStatement.withClause(statement);
        if (statement.accept("insert", "into")) {
            insert(with, statement);
        } else if (statement.accept("update")) {
            update(with, statement);
        } else if (statement.accept("delete", "from")
                || statement.accept("truncate", "table")
                || statement.accept("truncate")) {
            delete(with, statement);
        } else {
            new Definitions(this, style).run(statement);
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

    void wrote(String name, long rows) {
        table = name;
        count += rows;
    }

    Result query(List<SqlToken> query) {
        Snapshot snapshot = transaction.snapshot();
        return new SqlQuery(query, parameters, database.program(snapshot.structure()), snapshot).run(budget);
    }

    Value evaluate(Tokens expression) {
        return Literals.of(expression, parameters).orElseGet(() -> {
            try (Result result =
                    query(concat(Tokens.generated("SELECT"), expression.fresh().rest()))) {
                if (result.columns().size() != 1 || !result.next()) {
                    throw expression.fresh().expected("one value");
                }
                return result.get(0);
            }
        });
    }

    Value defaultOf(TableColumn column) {
        return column.defaultSql().isEmpty()
                ? Value.NULL
                : evaluate(Tokens.stored("the default of " + column.name(), column.defaultSql()));
    }

    private TableDefinition target(Tokens statement) {
        Span place = statement.place();
        String name = statement.tableName();
        if (transaction.find(name).isEmpty()
                && database.program(transaction.snapshot().structure()).derivedRelations().stream()
                        .anyMatch(derived -> derived.name().equalsIgnoreCase(name))) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    name + " is derived by rules, and cannot be written to",
                    "change the tables that its rules read");
        }
        try {
            TableDefinition definition = transaction.definition(name);
            table = definition.name();
            return definition;
        } catch (InputException missing) {
            throw missing.at(place);
        }
    }

    private void insert(List<SqlToken> with, Tokens statement) {
        TableDefinition target = target(statement);
        boolean namesColumns = statement.peek(0).is("(")
                && !Set.of("select", "with", "values")
                        .contains(statement.peek(1).word())
                && !statement.peek(1).is("(");
        int[] positions = distinctPositions(target, namesColumns ? statement.names() : target.columnNames());
        statement.accept("overriding", "system", "value");
        if (statement.accept("default", "values")) {
            statement.expectEnd();
            insertRow(target, new int[0], List.of());
        } else if (with.isEmpty() && statement.accept("values")) {
            insertValues(target, positions, statement);
        } else {
            try (Result rows = query(concat(with, statement.rest()))) {
                requireWidth(rows.columns().size(), positions.length, statement.place());
                while (rows.next()) {
                    insertRow(target, positions, rows.row());
                }
            }
        }
    }

    private void insertValues(TableDefinition target, int[] positions, Tokens statement) {
        // Every value is worked out before any row goes in, so that a subquery sees the table as it was.
        List<List<Value>> rows = new ArrayList<>();
        List<Span> places = new ArrayList<>();
        do {
            places.add(statement.place());
            List<Tokens> cells = statement.parenthesised().split();
            requireWidth(cells.size(), positions.length, places.get(rows.size()));
            rows.add(IntStream.range(0, cells.size())
                    .mapToObj(i -> cells.get(i).peek(0).is("default")
                            ? defaultOf(target.columns().get(positions[i]))
                            : evaluate(cells.get(i)))
                    .toList());
        } while (statement.accept(","));
        statement.expectEnd();
        for (int i = 0; i < rows.size(); i++) {
            try {
                insertRow(target, positions, rows.get(i));
            } catch (InputException refused) {
                throw refused.at(places.get(i));
            }
        }
    }

    private void insertRow(TableDefinition target, int[] positions, List<Value> values) {
        @Nullable Value[] row = new Value[target.columns().size()];
        for (int i = 0; i < positions.length; i++) {
            row[positions[i]] = values.get(i);
        }
        transaction.insert(
                target.name(),
                IntStream.range(0, row.length)
                        .mapToObj(i -> Objects.requireNonNullElseGet(
                                row[i], () -> defaultOf(target.columns().get(i))))
                        .toList());
        count++;
    }

    private void update(List<SqlToken> with, Tokens statement) {
        TableDefinition target = target(statement);
        String alias = alias(statement, target, "set");
        statement.expect("set");
        List<String> columns = new ArrayList<>();
        List<SqlToken> newValues = new ArrayList<>();
        for (Tokens assignment : statement.until(token -> token.is("where")).split()) {
            columns.add(assignment.tableName());
            assignment.expect("=");
            String fallback = target.columns()
                    .get(target.position(columns.get(columns.size() - 1)))
                    .defaultSql();
            List<SqlToken> value = assignment.peek(0).is("default")
                    ? Tokens.stored("a default", fallback.isEmpty() ? "NULL" : fallback)
                            .rest()
                    : assignment.rest();
            newValues.addAll(concat(Tokens.generated(", ("), value, Tokens.generated(")")));
        }
        int[] positions = distinctPositions(target, columns);
        List<Row> rows = new ArrayList<>();
        List<List<Value>> replacements = new ArrayList<>();
        forEachMatch(with, target, alias, newValues, statement, (row, found) -> {
            List<Value> replacement = new ArrayList<>(row.values());
            IntStream.range(0, positions.length).forEach(i -> replacement.set(positions[i], found.get(i + 1)));
            rows.add(row);
            replacements.add(replacement);
        });
        transaction.update(target.name(), rows, replacements);
    }

    private void delete(List<SqlToken> with, Tokens statement) {
        TableDefinition target = target(statement);
        String alias = alias(statement, target, "where");
        if (statement.atEnd() && transaction.mayEmpty(target.name())) {
            count = transaction.snapshot().table(target.name()).rowCount();
            transaction.define(target, none -> {});
            return;
        }
        List<Row> rows = new ArrayList<>();
        forEachMatch(with, target, alias, List.of(), statement, (row, found) -> rows.add(row));
        transaction.delete(target.name(), rows);
    }

    private void forEachMatch(
            List<SqlToken> with,
            TableDefinition target,
            String alias,
            List<SqlToken> selected,
            Tokens where,
            BiConsumer<Row, Result> action) {
        List<SqlToken> condition = where.accept("where")
                ? concat(Tokens.generated("WHERE ("), where.rest(), Tokens.generated(")"))
                : List.of();
        if (condition.isEmpty()) {
            where.expectEnd();
        }
        List<SqlToken> select =
                Tokens.generated("SELECT " + SqlToken.quote(alias) + "." + SqlToken.quote(SqlCatalog.ROW_ID));
        List<SqlToken> from = Tokens.generated(
                "FROM " + SqlToken.quote(SqlCatalog.withRowIds(target.name())) + " AS " + SqlToken.quote(alias));
        TableReader stored = transaction.snapshot().reader(target.name(), budget);
        int[] idColumn = {target.columns().size()};
        try (Result found = query(concat(concat(with, select), selected, concat(from, condition)))) {
            while (found.next()) {
                budget.charge(128L + 64L * target.columns().size());
                action.accept(stored.matching(idColumn, List.of(found.get(0))).next(), found);
                count++;
            }
        }
    }

    private static String alias(Tokens statement, TableDefinition target, String nextKeyword) {
        return statement.accept("as")
                        || (statement.peek(0).isName() && !statement.peek(0).is(nextKeyword))
                ? statement.name()
                : target.name();
    }

    private static int[] distinctPositions(TableDefinition target, List<String> columns) {
        if (Set.copyOf(columns).size() < columns.size()) {
            throw new InputException(
                    Code.SQL_ERROR, "a column of " + target.name() + " is given two values", "name each column once");
        }
        return target.positions(columns);
    }

    private static void requireWidth(int values, int columns, Span place) {
        if (values != columns) {
            throw new InputException(
                    Code.ARITY_MISMATCH,
                    place,
                    "there are " + values + " values for " + columns + " columns",
                    "give one value for each column, or name the columns");
        }
    }

    @SafeVarargs
    private static List<SqlToken> concat(List<SqlToken>... parts) {
        List<SqlToken> all = new ArrayList<>();
        for (List<SqlToken> part : parts) {
            all.addAll(part);
        }
        return all;
    }
}
