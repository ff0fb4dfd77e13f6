package dev.hornbeam.database.query;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.Declarations;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Tables that come with one query. */
public final class RequestTables {
    private final Map<String, List<List<Value>>> rows = new TreeMap<>();
    private final Map<String, List<Column>> columns = new TreeMap<>();

    /** {@code uses} are the sources that may say how many columns an empty table has. */
    public RequestTables(Map<String, List<List<Value>>> given, Supplier<List<ParsedSource>> uses) {
        given.forEach((written, own) -> {
            String name = Schema.tableName(written);
            TableDefinition.requireName("table", name);
            if (rows.put(name, own) != null) {
                throw new InputException(
                        Code.BAD_REQUEST, "two of the request's tables are called " + name, "rename one of them");
            }
            int arity = own.isEmpty()
                    ? Math.max(1, Declarations.columnsOf(name, uses.get()).size())
                    : own.get(0).size();
            for (int row = 0; row < own.size(); row++) {
                if (own.get(row).size() != arity || arity == 0 || arity > TableDefinition.MAX_COLUMNS) {
                    throw new InputException(
                            Code.BAD_DATA,
                            "row " + (row + 1) + " of the table " + name + " has "
                                    + own.get(row).size() + " values",
                            "give every row the same number, from 1 to " + TableDefinition.MAX_COLUMNS);
                }
            }
            columns.put(
                    name,
                    IntStream.range(0, arity)
                            .mapToObj(column -> describe(column, own))
                            .toList());
        });
    }

    /** All that a plan depends on: the columns, and roughly the sizes. */
    public Object shape() {
        return List.of(
                columns,
                rows.values().stream()
                        .map(own -> Integer.highestOneBit(own.size()))
                        .toList());
    }

    public KnowledgeBase addTo(KnowledgeBase knowledge) {
        if (rows.isEmpty()) {
            return knowledge;
        }
        Map<String, List<Column>> tables = new HashMap<>(knowledge.schema().tables());
        Statistics statistics = knowledge.statistics();
        for (Map.Entry<String, List<Column>> table : columns.entrySet()) {
            if (tables.put(table.getKey(), table.getValue()) != null) {
                throw new InputException(
                        Code.BAD_REQUEST,
                        "the database has a table called " + table.getKey() + " already",
                        "give the request's table another name; or, to add rows for this query, write them as facts in \"rules\"");
            }
            // The plan serves other rows too, so it does not count on these to repeat any value.
            double[] distinct = new double[table.getValue().size()];
            Arrays.fill(distinct, Math.max(1, size(table.getKey())));
            statistics = statistics.with(table.getKey(), Profile.of(size(table.getKey()), distinct));
        }
        return new KnowledgeBase(
                knowledge.rules(),
                knowledge.schema().withTables(tables),
                knowledge
                        .facts()
                        .with(rows, name -> requireNonNull(columns.get(name)).size()),
                statistics,
                name -> rows.containsKey(name)
                        ? size(name)
                        : knowledge.tableSizes().applyAsLong(name),
                knowledge.meter());
    }

    private int size(String table) {
        return requireNonNull(rows.get(table)).size();
    }

    private static Column describe(int column, List<List<Value>> rows) {
        Set<Type> types = EnumSet.noneOf(Type.class);
        rows.forEach(row -> types.add(row.get(column).type()));
        boolean hasNull = types.remove(Type.ANY);
        Type type = types.size() == 1
                ? types.iterator().next()
                : types.equals(Set.of(Type.INTEGER, Type.DECIMAL)) ? Type.DECIMAL : Type.ANY;
        return new Column(Column.defaultName(column), type, hasNull);
    }
}
