package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.NEVER_FAILS;
import static dev.hornbeam.sql.function.Routine.Trait.TAKES_NULLS;
import static dev.hornbeam.sql.type.DataType.BOOLEAN;

import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.DataType.Kind;
import dev.hornbeam.sql.type.Datums;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operators that compare values of any type, and those on truth values. */
public final class Comparisons {
    /** Whether each operator holds of two values that are in some order. */
    public static final Map<String, IntPredicate> OPERATORS = Map.of(
            "=",
            order -> order == 0,
            "<>",
            order -> order != 0,
            "<",
            order -> order < 0,
            "<=",
            order -> order <= 0,
            ">",
            order -> order > 0,
            ">=",
            order -> order >= 0);

    private Comparisons() {}

    static void addTo(Library library) {
        OPERATORS.forEach((name, holds) ->
                onTwo(library, name, a -> holds.test(Datums.compare(a.get(0), a.get(1))), NEVER_FAILS));
        onTwo(
                library,
                "is distinct from",
                a -> Datums.compare(a.orNull(0), a.orNull(1)) != 0,
                NEVER_FAILS,
                TAKES_NULLS);
        library.generic(
                "nullif",
                2,
                given -> comparedAs(given.get(0), given.get(1))
                        .map(type -> Routine.of(
                                "nullif",
                                List.of(type, type),
                                given.get(0).isFloat() || (given.get(0).isInteger() && type.isInteger())
                                        ? given.get(0)
                                        : type,
                                a -> Datums.compare(a.orNull(0), a.orNull(1)) == 0 ? null : a.orNull(0),
                                NEVER_FAILS,
                                TAKES_NULLS))
                        .orElse(null));
        extreme(library, "greatest", 1);
        extreme(library, "least", -1);
        library.generic(
                "is null",
                1,
                given -> Routine.of(
                        "is null",
                        given,
                        BOOLEAN,
                        a -> fields(a, given).allMatch(Objects::isNull),
                        NEVER_FAILS,
                        TAKES_NULLS));
        library.generic(
                "is not null",
                1,
                given -> Routine.of(
                        "is not null",
                        given,
                        BOOLEAN,
                        a -> fields(a, given).noneMatch(Objects::isNull),
                        NEVER_FAILS,
                        TAKES_NULLS));
        Map.of("num_nulls", true, "num_nonnulls", false)
                .forEach((name, ofNulls) -> library.routines.add(
                        name,
                        given -> Routine.of(
                                name,
                                given,
                                DataType.INTEGER,
                                a -> a.all().stream()
                                        .filter(value -> ofNulls == (value == null))
                                        .count(),
                                NEVER_FAILS,
                                TAKES_NULLS)));
        library.define("not", "bool -> bool", a -> !a.truth(0), NEVER_FAILS);
        library.define("is true", "bool -> bool", a -> a.orNull(0) != null && a.truth(0), NEVER_FAILS, TAKES_NULLS);
        library.define("is false", "bool -> bool", a -> a.orNull(0) != null && !a.truth(0), NEVER_FAILS, TAKES_NULLS);
        library.define("is unknown", "bool -> bool", a -> a.orNull(0) == null, NEVER_FAILS, TAKES_NULLS);
        library.generic(
                "pg_typeof",
                1,
                given -> Routine.of(
                        "pg_typeof", given, DataType.TEXT, a -> given.get(0).toString(), NEVER_FAILS, TAKES_NULLS));
    }

    private static Stream<?> fields(Arguments value, List<DataType> type) {
        return type.get(0).is(Kind.ROW) && value.orNull(0) != null
                ? value.list(0).stream()
                : Stream.of(value.orNull(0));
    }

    /** The type in which values of two types are compared. Where PostgreSQL has none, a text is read as the other's. */
    public static Optional<DataType> comparedAs(DataType left, DataType right) {
        if (left.isNumber() && right.isNumber() && left.isFloat() != right.isFloat()) {
            return Optional.of(DataType.DOUBLE);
        }
        DataType other = left.is(Kind.TEXT) ? right : left;
        boolean lenient = other.parts().isEmpty() && (left.is(Kind.TEXT) || right.is(Kind.TEXT));
        return Casts.common(left, right)
                .map(DataType::known)
                .or(() -> lenient
                        ? Optional.of(other.isInteger() ? DataType.BIGINT : other.is(Kind.TEXT) ? left : other)
                        : Optional.empty())
                .map(DataType::unsized);
    }

    private static void onTwo(Library library, String name, Routine.Body body, Routine.Trait... traits) {
        library.generic(
                name,
                2,
                given -> comparedAs(given.get(0), given.get(1))
                        .map(type -> Routine.of(name, List.of(type, type), BOOLEAN, body, traits))
                        .orElse(null));
    }

    private static void extreme(Library library, String name, int sign) {
        Routine.Body body = a -> {
            Object best = null;
            for (int i = 0; i < a.count(); i++) {
                best = best == null || (a.orNull(i) != null && sign * Datums.compare(a.get(i), best) > 0)
                        ? a.orNull(i)
                        : best;
            }
            return best;
        };
        library.routines.add(name, given -> {
            Optional<DataType> common = given.stream().findFirst();
            for (DataType each : given) {
                common = common.flatMap(type -> Casts.common(type, each));
            }
            return common.map(DataType::known)
                    .map(type -> Routine.of(
                            name, Collections.nCopies(given.size(), type), type, body, NEVER_FAILS, TAKES_NULLS))
                    .orElse(null);
        });
    }

    /** Whether two periods have a moment in common. Each is given by its ends, in either order. */
    public static @Nullable Boolean overlap(Arguments ends) {
        List<List<@Nullable Object>> periods = Stream.of(0, 2)
                .map(i -> ends.all().subList(i, i + 2).stream()
                        .sorted(Datums::compare)
                        .toList())
                .sorted((left, right) -> Datums.compare(left.get(0), right.get(0)))
                .toList();
        List<@Nullable Object> earlier = periods.get(0);
        List<@Nullable Object> later = periods.get(1);
        if (later.get(0) == null || earlier.get(1) == null) {
            return null;
        } else if (Datums.compare(later.get(0), earlier.get(0)) > 0
                && Datums.compare(later.get(0), earlier.get(1)) < 0) {
            return true;
        }
        return later.get(1) == null ? null : (Boolean) (Datums.compare(later.get(0), earlier.get(0)) == 0);
    }

    /** The standard's other tests on two periods. */
    public static boolean ofPeriods(String test, Arguments ends) {
        List<@Nullable Object> first =
                ends.all().subList(0, 2).stream().sorted(Datums::compare).toList();
        List<@Nullable Object> second =
                ends.all().subList(2, 4).stream().sorted(Datums::compare).toList();
        IntBinaryOperator order = (left, right) -> Datums.compare(first.get(left), second.get(right));
        return switch (test) {
            case "contains" -> order.applyAsInt(0, 0) <= 0 && order.applyAsInt(1, 1) >= 0;
            case "equals" -> order.applyAsInt(0, 0) == 0 && order.applyAsInt(1, 1) == 0;
            case "precedes" -> order.applyAsInt(1, 0) <= 0;
            case "succeeds" -> order.applyAsInt(0, 1) >= 0;
            case "immediately precedes" -> order.applyAsInt(1, 0) == 0;
            default -> order.applyAsInt(0, 1) == 0;
        };
    }
}
