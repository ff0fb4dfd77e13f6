package dev.hornbeam.database.sql.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;

/**
 * The values that a column must have, known when the plan runs. They are one column of a source's rows, and columns with the same
 * source must have the values of one of its rows together.
 */
public record Keys(String description, Source source, int position) {
    /** The most combinations of keys that are looked up one by one. */
    private static final int MAX_KEYS = 1 << 20;

    /** Rows of canonical values. Sources are equal only if they are the same object. */
    static final class Source {
        private final Function<Execution, Iterator<List<Value>>> rows;
        private final boolean variesByRound;

        private Source(Function<Execution, Iterator<List<Value>>> rows, boolean variesByRound) {
            this.rows = rows;
            this.variesByRound = variesByRound;
        }
    }

    /** Some columns, and the distinct combinations of values that they may have. None has a null. */
    public record Choice(List<Integer> columns, List<List<Value>> rows) {}

    static Map<Source, List<Integer>> columnsBySource(Map<Integer, Keys> keys) {
        Map<Source, List<Integer>> columns = new LinkedHashMap<>();
        new TreeMap<>(keys)
                .forEach((column, each) -> columns.computeIfAbsent(each.source, unused -> new ArrayList<>())
                        .add(column));
        return columns;
    }

    /** A choice for each source that has few enough rows. */
    static List<Choice> choices(Map<Integer, Keys> keys, Execution execution) {
        List<Choice> choices = new ArrayList<>();
        columnsBySource(keys).forEach((source, columns) -> {
            Set<List<Value>> distinct = new LinkedHashSet<>();
            for (Iterator<List<Value>> rows = source.rows.apply(execution);
                    rows.hasNext() && distinct.size() <= MAX_KEYS; ) {
                List<Value> row = rows.next();
                List<Value> key = new ArrayList<>(columns.size());
                for (int column : columns) {
                    key.add(row.get(requireNonNull(keys.get(column)).position));
                }
                if (!key.contains(Value.NULL)) {
                    distinct.add(key);
                }
            }
            if (distinct.size() <= MAX_KEYS) {
                choices.add(new Choice(columns, List.copyOf(distinct)));
            }
        });
        return choices;
    }

    /** Uses every source that has one row, and of the others the one that has fewest. No columns means all rows. */
    public static Choice choose(Map<Integer, Keys> keys, Execution execution) {
        List<Choice> choices = choices(keys, execution);
        choices.sort(Comparator.comparingInt(choice -> choice.rows().size()));
        List<Integer> columns = new ArrayList<>();
        List<List<Value>> rows = List.of(List.of());
        for (Choice choice : choices) {
            if (rows.size() == 1) {
                List<Value> fixed = rows.get(0);
                columns.addAll(choice.columns());
                rows = choice.rows().stream()
                        .map(row -> Stream.concat(fixed.stream(), row.stream()).toList())
                        .toList();
            }
        }
        List<Integer> ascending = columns.stream().sorted().toList();
        return new Choice(
                ascending,
                ascending.equals(columns)
                        ? rows
                        : rows.stream()
                                .map(row -> ascending.stream()
                                        .map(column -> row.get(columns.indexOf(column)))
                                        .toList())
                                .toList());
    }

    public static String describe(Map<Integer, Keys> keys, RelDataType rowType) {
        return keys.isEmpty()
                ? ""
                : keys.entrySet().stream()
                        .map(entry -> rowType.getFieldNames().get(entry.getKey()) + " " + entry.getValue().description)
                        .collect(joining(", ", ", bound: ", ""));
    }

    public boolean variesByRound() {
        return source.variesByRound;
    }

    public static boolean vary(Map<Integer, Keys> keys) {
        return keys.values().stream().anyMatch(Keys::variesByRound);
    }

    /** The keys that some columns of a feed hold, in the order of those columns. */
    static List<Keys> ofColumns(Feed feed, List<Integer> columns) {
        List<RelDataTypeField> fields =
                columns.stream().map(feed.rowType().getFieldList()::get).toList();
        Source source = new Source(
                execution -> Iterators.map(feed.open(execution), row -> {
                    List<Value> key = new ArrayList<>(fields.size());
                    fields.forEach(field -> key.add(SqlTypes.fromCalcite(row[field.getIndex()], field.getType())
                            .canonical()));
                    return key;
                }),
                feed.variesByRound());
        return IntStream.range(0, fields.size())
                .mapToObj(
                        i -> new Keys("= the join's keys from " + fields.get(i).getName(), source, i))
                .toList();
    }

    /** The columns that a condition sets equal to constants, or together to one of several rows of them. */
    static Map<Integer, Keys> in(RexNode condition, RexBuilder builder) {
        Map<Integer, Keys> found = new HashMap<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(RexUtil.expandSearch(builder, null, condition))) {
            List<Map<Integer, RexNode>> options = alternatives(conjunct);
            Set<Integer> columns =
                    new TreeSet<>(options.isEmpty() ? Set.of() : options.get(0).keySet());
            options.forEach(option -> columns.retainAll(option.keySet()));
            ofConstants(List.copyOf(columns), options).forEach(found::putIfAbsent);
        }
        return found;
    }

    /** Constants for some columns, such that a row that passes the test has those of at least one of them. */
    private static List<Map<Integer, RexNode>> alternatives(RexNode test) {
        List<Map<Integer, RexNode>> alternatives = new ArrayList<>();
        if (test.isA(SqlKind.OR)) {
            ((RexCall) test).getOperands().forEach(option -> alternatives.addAll(alternatives(option)));
        } else if (test.isA(SqlKind.AND)) {
            // Of the parts that have several, only the first is multiplied out.
            alternatives.add(new HashMap<>());
            for (RexNode part : ((RexCall) test).getOperands()) {
                List<Map<Integer, RexNode>> own = alternatives(part);
                if (own.size() == 1) {
                    alternatives.forEach(alternative -> alternative.putAll(own.get(0)));
                } else if (alternatives.size() == 1) {
                    Map<Integer, RexNode> fixed = alternatives.remove(0);
                    own.forEach(alternative -> alternative.putAll(fixed));
                    alternatives.addAll(own);
                }
            }
        } else {
            alternatives.add(equality(test));
        }
        return alternatives;
    }

    /** The column that a test sets equal to a constant, if it does. */
    static Map<Integer, RexNode> equality(RexNode test) {
        Map<Integer, RexNode> found = new HashMap<>();
        List<RexNode> sides = test.isA(SqlKind.EQUALS) ? ((RexCall) test).getOperands() : List.of();
        for (int side = 0; side < sides.size(); side++) {
            RexNode other = sides.get(1 - side);
            if (SqlTypes.withoutHarmlessCasts(sides.get(side)) instanceof RexInputRef column
                    && SqlTypes.equalAlike(column.getType(), other.getType())
                    && RexUtil.isConstant(other)
                    && Scalars.isRepeatable(other)) {
                found.put(column.getIndex(), other);
            }
        }
        return found;
    }

    private static Map<Integer, Keys> ofConstants(List<Integer> columns, List<Map<Integer, RexNode>> options) {
        List<List<RexNode>> constants = options.stream()
                .map(option -> columns.stream()
                        .map(column -> requireNonNull(option.get(column)))
                        .toList())
                .toList();
        List<List<Function<Execution, Value>>> rows = constants.stream()
                .map(row -> row.stream().map(Scalars::constant).toList())
                .toList();
        Source source = new Source(
                execution -> Iterators.map(rows.iterator(), row -> {
                    List<Value> key = new ArrayList<>(row.size());
                    row.forEach(value -> key.add(value.apply(execution).canonical()));
                    return key;
                }),
                Correlations.occurIn(shuttle -> constants.forEach(shuttle::apply)));
        Map<Integer, Keys> keys = new HashMap<>();
        for (int position = 0; position < columns.size(); position++) {
            int own = position;
            String description = constants.size() > 3
                    ? "IN (" + constants.size() + " values)"
                    : constants.stream()
                            .map(row -> SqlTypes.withoutHarmlessCasts(row.get(own))
                                    .toString()
                                    .replaceAll("_UTF-8|:[A-Z]+.*", ""))
                            .collect(joining(" or ", "= ", ""));
            keys.put(columns.get(position), new Keys(description, source, position));
        }
        return keys;
    }
}
