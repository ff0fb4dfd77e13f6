package dev.hornbeam.database.sql.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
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
import org.jspecify.annotations.Nullable;

/** The values that a column must have, known when the plan runs. They are distinct, canonical and not null. */
public record Keys(String description, Function<Execution, Set<Value>> values, boolean variesByRound) {
    /** The most combinations of keys that are looked up one by one. */
    private static final int MAX_KEYS = 1 << 20;

    /** Some columns, and the combinations of values that they may have. */
    public record Choice(List<Integer> columns, List<List<Value>> rows) {}

    /** Uses every column that has one key, and of the others the one that has fewest. No columns means all rows. */
    public static Choice choose(Map<Integer, Keys> keys, Execution execution) {
        Map<Integer, Set<Value>> chosen = new TreeMap<>();
        keys.forEach((column, source) -> chosen.put(column, source.values.apply(execution)));
        int fewest = chosen.values().stream()
                .mapToInt(Set::size)
                .filter(size -> size > 1)
                .min()
                .orElse(0);
        Optional<Integer> varied = chosen.keySet().stream()
                .filter(column -> requireNonNull(chosen.get(column)).size() == fewest && fewest <= MAX_KEYS)
                .findFirst();
        chosen.entrySet().removeIf(entry -> entry.getValue().size() > 1 && !varied.equals(Optional.of(entry.getKey())));
        List<List<Value>> rows = List.of(List.of());
        for (Set<Value> values : chosen.values()) {
            rows = rows.stream()
                    .flatMap(row -> values.stream()
                            .map(value -> Stream.concat(row.stream(), Stream.of(value))
                                    .toList()))
                    .toList();
        }
        return new Choice(List.copyOf(chosen.keySet()), rows);
    }

    public static String describe(Map<Integer, Keys> keys, RelDataType rowType) {
        return keys.isEmpty()
                ? ""
                : keys.entrySet().stream()
                        .map(entry -> rowType.getFieldNames().get(entry.getKey()) + " " + entry.getValue().description)
                        .collect(joining(", ", ", bound: ", ""));
    }

    public static boolean vary(Map<Integer, Keys> keys) {
        return keys.values().stream().anyMatch(Keys::variesByRound);
    }

    static Keys ofColumn(Feed feed, int column) {
        RelDataTypeField field = feed.rowType().getFieldList().get(column);
        return new Keys(
                "= the join's keys from " + field.getName(),
                execution -> {
                    Set<Value> values = new LinkedHashSet<>();
                    for (Iterator<@Nullable Object[]> rows = feed.open(execution);
                            rows.hasNext() && values.size() <= MAX_KEYS + 1; ) {
                        values.add(SqlTypes.fromCalcite(rows.next()[column], field.getType())
                                .canonical());
                    }
                    values.remove(Value.NULL);
                    return values;
                },
                feed.variesByRound());
    }

    /** The columns that a condition sets equal to constants, or to one of a list of them. */
    static Map<Integer, Keys> in(RexNode condition, RexBuilder builder) {
        Map<Integer, Keys> found = new HashMap<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(RexUtil.expandSearch(builder, null, condition))) {
            List<RexNode> options = RelOptUtil.disjunctions(conjunct);
            Map<Integer, List<RexNode>> constants = new HashMap<>();
            options.forEach(option -> addEquality(option, constants));
            constants.forEach((column, values) -> {
                if (values.size() == options.size()) {
                    found.putIfAbsent(column, ofConstants(values));
                }
            });
        }
        return found;
    }

    private static void addEquality(RexNode test, Map<Integer, List<RexNode>> into) {
        List<RexNode> sides = test.isA(SqlKind.EQUALS) ? ((RexCall) test).getOperands() : List.of();
        for (int side = 0; side < sides.size(); side++) {
            RexNode other = sides.get(1 - side);
            if (SqlTypes.withoutHarmlessCasts(sides.get(side)) instanceof RexInputRef column
                    && SqlTypes.equalAlike(column.getType(), other.getType())
                    && RexUtil.isConstant(other)
                    && Scalars.isRepeatable(other)) {
                into.computeIfAbsent(column.getIndex(), unused -> new ArrayList<>())
                        .add(other);
            }
        }
    }

    private static Keys ofConstants(List<RexNode> constants) {
        List<Function<Execution, Value>> values =
                constants.stream().map(Scalars::constant).toList();
        String description = constants.size() > 3
                ? "IN (" + constants.size() + " values)"
                : constants.stream()
                        .map(each ->
                                SqlTypes.withoutHarmlessCasts(each).toString().replaceAll("_UTF-8|:[A-Z]+.*", ""))
                        .collect(joining(" or ", "= ", ""));
        return new Keys(
                description,
                execution -> {
                    Set<Value> found = new LinkedHashSet<>();
                    values.forEach(value -> found.add(value.apply(execution).canonical()));
                    found.remove(Value.NULL);
                    return found;
                },
                Correlations.occurIn(shuttle -> shuttle.apply(constants)));
    }
}
