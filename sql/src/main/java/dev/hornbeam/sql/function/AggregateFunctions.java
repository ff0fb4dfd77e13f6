package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Interval;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.function.Accumulators.Best;
import dev.hornbeam.sql.function.Accumulators.Collected;
import dev.hornbeam.sql.function.Accumulators.Count;
import dev.hornbeam.sql.function.Accumulators.ExactSum;
import dev.hornbeam.sql.function.Accumulators.ExactVariance;
import dev.hornbeam.sql.function.Accumulators.FloatMoments;
import dev.hornbeam.sql.function.Accumulators.Fold;
import dev.hornbeam.sql.function.AggregateRoutine.Accumulator;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The aggregates. */
public final class AggregateFunctions {
    /** These take their last argument in parentheses, and get their first, in order, from WITHIN GROUP. */
    public static final Set<String> ORDERED_SET = Set.of("percentile_cont", "percentile_disc", "mode");

    private final Library library;

    private AggregateFunctions(Library library) {
        this.library = library;
    }

    static void addTo(Library library) {
        AggregateFunctions functions = new AggregateFunctions(library);
        functions.addFolds();
        functions.addSums();
        functions.addStatistics();
        functions.addCollections();
    }

    private void addFolds() {
        library.aggregates.add(
                "count",
                given -> given.size() > 1
                        ? null
                        : new AggregateRoutine("count", given, DataType.BIGINT, given.size(), false, Count::new));
        onAny("min", (best, next) -> Datums.compare(best, next) < 0 ? best : next);
        onAny("max", (best, next) -> Datums.compare(best, next) > 0 ? best : next);
        onAny("any_value", (first, next) -> first);
        onAny("single_value", (first, next) -> {
            throw Failures.badValue("single_value was given more than one");
        });
        define("bool_and, every", "bool", "bool", () -> new Fold((all, next) -> (Boolean) all && (Boolean) next));
        define("bool_or, some", "bool", "bool", () -> new Fold((any, next) -> (Boolean) any || (Boolean) next));
        for (String type : List.of("int2", "int4", "int8")) {
            define("bit_and", type, type, () -> new Fold((bits, next) -> (Long) bits & (Long) next));
            define("bit_or", type, type, () -> new Fold((bits, next) -> (Long) bits | (Long) next));
            define("bit_xor", type, type, () -> new Fold((bits, next) -> (Long) bits ^ (Long) next));
        }
        Map.of("arg_min", -1, "arg_max", 1)
                .forEach((name, sign) -> library.aggregates.add(
                        name,
                        given -> given.size() != 2
                                ? null
                                : new AggregateRoutine(
                                        name, given, given.get(0).known(), 0, false, () -> new Best(sign))));
    }

    private void addSums() {
        boolean padsAverages = library.dialect == Dialect.POSTGRESQL;
        for (String type : List.of("int4", "int8", "numeric")) {
            define(
                    "sum",
                    type,
                    type.equals("int4") ? "int8" : "numeric",
                    () -> new ExactSum((sum, count) ->
                            type.equals("int4") ? (Object) sum.longValueExact() : Decimals.checked(sum)));
            define(
                    "avg",
                    type,
                    "numeric",
                    () -> new ExactSum((sum, count) -> {
                        BigDecimal average = Decimals.divide(sum, BigDecimal.valueOf(count));
                        return padsAverages ? average : Decimals.checked(average.stripTrailingZeros());
                    }));
        }
        for (String type : List.of("float4", "float8")) {
            DataType sum = Library.type(type);
            define(
                    "sum",
                    type,
                    type,
                    () -> new Fold((total, next) -> Casts.toFloat((Double) total + (Double) next, sum)));
        }
        define("avg", "float8", "float8", () -> new FloatMoments(FloatMoments::meanOfX));
        BinaryOperator<Object> plus = (total, next) -> ((Interval) total).plus((Interval) next);
        define("sum", "interval", "interval", () -> new Fold(plus));
        collecting(
                "avg",
                given -> List.of(DataType.INTERVAL),
                DataType.INTERVAL,
                rows -> ((Interval) rows.stream()
                                .map(row -> row.get(0))
                                .reduce(plus)
                                .orElseThrow())
                        .scaled(part -> part / rows.size()));
    }

    private void addStatistics() {
        for (String names : List.of("var_pop", "var_samp, variance", "stddev_pop", "stddev_samp, stddev")) {
            int lost = names.endsWith("pop") ? 0 : 1;
            boolean root = names.startsWith("stddev");
            List.of("int8", "numeric")
                    .forEach(type -> define(names, type, "numeric", () -> new ExactVariance(lost, root)));
            define(
                    names,
                    "float8",
                    "float8",
                    () -> new FloatMoments(m -> m.count <= lost
                            ? null
                            : (Double) (root ? Math.sqrt(m.xx / (m.count - lost)) : m.xx / (m.count - lost))));
        }
        BiConsumer<String, FloatMoments.Statistic> ofPairs =
                (name, result) -> define(name, "float8 float8", "float8", () -> new FloatMoments(result));
        ofPairs.accept("covar_pop", m -> m.xy / m.count);
        ofPairs.accept("covar_samp", m -> m.count < 2 ? null : (Double) (m.xy / (m.count - 1)));
        ofPairs.accept("corr", m -> m.xx == 0 || m.yy == 0 ? null : (Double) (m.xy / Math.sqrt(m.xx * m.yy)));
        ofPairs.accept("regr_sxx", m -> m.xx);
        ofPairs.accept("regr_syy", m -> m.yy);
        ofPairs.accept("regr_sxy", m -> m.xy);
        ofPairs.accept("regr_avgx", FloatMoments::meanOfX);
        ofPairs.accept("regr_avgy", m -> m.y / m.count);
        ofPairs.accept("regr_slope", m -> m.xx == 0 ? null : (Double) (m.xy / m.xx));
        ofPairs.accept("regr_intercept", m -> m.xx == 0 ? null : (Double) ((m.y - m.x * m.xy / m.xx) / m.count));
        ofPairs.accept("regr_r2", m -> m.xx == 0 ? null : (Double) (m.yy == 0 ? 1 : m.xy * m.xy / (m.xx * m.yy)));
        define("regr_count", "float8 float8", "int8", Count::new);
    }

    private void addCollections() {
        library.aggregates.add(
                "intersection",
                given -> given.size() != 1 || !given.get(0).is(DataType.Kind.ARRAY)
                        ? null
                        : new AggregateRoutine(
                                "intersection",
                                given,
                                given.get(0),
                                1,
                                false,
                                () -> new Fold(
                                        (all, next) -> ArrayFunctions.matched((List<?>) all, (List<?>) next, true))));
        library.aggregates.add(
                "array_concat_agg, fusion",
                given -> given.size() != 1 || !given.get(0).is(DataType.Kind.ARRAY)
                        ? null
                        : new AggregateRoutine(
                                "fusion",
                                given,
                                given.get(0),
                                1,
                                true,
                                () -> new Collected(rows -> rows.stream()
                                        .flatMap(row -> row.list(0).stream())
                                        .toList())));
        library.aggregates.add(
                "array_agg, collect",
                given -> given.size() != 1
                        ? null
                        : new AggregateRoutine(
                                "array_agg",
                                List.of(given.get(0).known()),
                                given.get(0).array(),
                                0,
                                true,
                                () -> new Collected(rows ->
                                        rows.stream().map(row -> row.orNull(0)).toList())));
        collecting(
                "string_agg, group_concat, listagg",
                given -> Collections.nCopies(given.size() == 1 ? 1 : 2, DataType.TEXT),
                DataType.TEXT,
                rows -> {
                    StringBuilder joined = new StringBuilder(rows.get(0).text(0));
                    for (Arguments row : rows.subList(1, rows.size())) {
                        Texts.requireLength(joined.append(row.count() == 1 ? "," : Objects.toString(row.orNull(1), ""))
                                .append(row.text(0))
                                .length());
                    }
                    return joined.toString();
                });
        collecting(
                "percentile_cont",
                given -> List.of(DataType.DOUBLE, DataType.DOUBLE),
                DataType.DOUBLE,
                rows -> fraction(rows)
                        .map(fraction -> {
                            double position = fraction * (rows.size() - 1);
                            double low = rows.get((int) position).real(0);
                            return low
                                    + (position - Math.floor(position))
                                            * (rows.get((int) Math.ceil(position))
                                                            .real(0)
                                                    - low);
                        })
                        .orElse(null));
        library.aggregates.add(
                "percentile_disc",
                given -> given.isEmpty()
                        ? null
                        : new AggregateRoutine(
                                "percentile_disc",
                                List.of(given.get(0).known(), DataType.DOUBLE),
                                given.get(0).known(),
                                1,
                                true,
                                () -> new Collected(rows -> fraction(rows)
                                        .map(fraction -> rows.get(
                                                        Math.max(1, (int) Math.ceil(fraction * rows.size())) - 1)
                                                .get(0))
                                        .orElse(null))));
        library.aggregates.add(
                "mode",
                given -> given.isEmpty()
                        ? null
                        : new AggregateRoutine(
                                "mode",
                                List.of(given.get(0).known()),
                                given.get(0).known(),
                                1,
                                true,
                                () -> new Collected(AggregateFunctions::mode)));
    }

    private static Optional<Double> fraction(List<Arguments> rows) {
        Optional<Double> fraction = Optional.ofNullable((Double) rows.get(0).orNull(1));
        if (fraction.isPresent() && (fraction.get() < 0 || fraction.get() > 1)) {
            throw Failures.badValue("a percentile lies between 0 and 1");
        }
        return fraction;
    }

    private static Object mode(List<Arguments> rows) {
        Map<Object, List<Arguments>> alike = new LinkedHashMap<>();
        rows.forEach(row -> alike.computeIfAbsent(Datums.key(row.get(0)), unused -> new ArrayList<>())
                .add(row));
        return Collections.max(alike.values(), Comparator.comparingInt(List::size))
                .get(0)
                .get(0);
    }

    private void define(String names, String parameters, String result, Supplier<Accumulator> start) {
        List<DataType> types =
                Texts.split(parameters, " ").stream().map(Library::type).toList();
        AggregateRoutine routine = new AggregateRoutine(names, types, Library.type(result), types.size(), false, start);
        library.aggregates.add(names, given -> routine);
    }

    private void onAny(String name, BinaryOperator<Object> combine) {
        library.aggregates.add(
                name,
                given -> given.size() != 1
                        ? null
                        : new AggregateRoutine(
                                name,
                                List.of(given.get(0).known()),
                                given.get(0).known(),
                                1,
                                false,
                                () -> new Fold(combine)));
    }

    private void collecting(
            String names, UnaryOperator<List<DataType>> parameters, DataType result, Collected.Result finish) {
        library.aggregates.add(
                names,
                given -> new AggregateRoutine(
                        names, parameters.apply(given), result, 1, true, () -> new Collected(finish)));
    }
}
