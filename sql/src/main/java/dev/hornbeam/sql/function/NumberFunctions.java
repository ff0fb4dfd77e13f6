package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;
import static dev.hornbeam.sql.function.Routine.Trait.VOLATILE;

import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Arithmetic, and the mathematical functions. Nothing wraps round, and no result is infinite. */
final class NumberFunctions {
    private NumberFunctions() {}

    static void addTo(Library library) {
        List.of("int2", "int4", "int8").forEach(type -> addIntegers(library, type));
        addDecimals(library);
        List.of("float4", "float8").forEach(type -> addFloats(library, type));
        addTranscendentals(library);
        library.define(
                "random, rand", "-> float8", a -> ThreadLocalRandom.current().nextDouble(), VOLATILE);
        library.define(
                "rand_integer",
                "int4 -> int4",
                a -> ThreadLocalRandom.current().nextLong(Math.max(1, a.integer(0))),
                VOLATILE);
        library.define("bitcount", "int8 -> int8", a -> (long) Long.bitCount(a.integer(0)));
        library.define("gen_random_uuid", "-> uuid", a -> UUID.randomUUID().toString(), VOLATILE);
        for (String type : List.of("int4", "int8", "numeric")) {
            library.define("generate_series", "T T T? -> T".replace("T", type), NumberFunctions::series, RETURNS_SET);
        }
    }

    private static void addIntegers(Library library, String name) {
        DataType type = Library.type(name);
        BiConsumer<String, LongBinaryOperator> binary = (names, operator) -> library.define(
                names,
                "T T -> T".replace("T", name),
                a -> Casts.inRange(operator.applyAsLong(a.integer(0), a.integer(1)), type));
        BiConsumer<String, LongUnaryOperator> unary = (names, operator) -> library.define(
                names, name + " -> " + name, a -> Casts.inRange(operator.applyAsLong(a.integer(0)), type));
        binary.accept("+", Math::addExact);
        binary.accept("-", Math::subtractExact);
        binary.accept("*", Math::multiplyExact);
        binary.accept("/", (left, right) -> right == -1 ? Math.negateExact(left) : left / divisor(right));
        binary.accept("%, mod", (left, right) -> left % divisor(right));
        binary.accept("&, bitand", (left, right) -> left & right);
        binary.accept("|, bitor", (left, right) -> left | right);
        binary.accept("#, bitxor", (left, right) -> left ^ right);
        binary.accept(
                "gcd",
                (left, right) ->
                        BigInteger.valueOf(left).gcd(BigInteger.valueOf(right)).longValueExact());
        unary.accept("+", number -> number);
        unary.accept("-", Math::negateExact);
        unary.accept("abs", Math::absExact);
        unary.accept("~, bitnot", number -> ~number);
        boolean wide = type.is(DataType.Kind.BIGINT);
        library.define(
                "<<, leftshift",
                name + " int8 -> " + name,
                a -> wide
                        ? a.integer(0) << a.integer(1)
                        : type.is(DataType.Kind.INTEGER)
                                ? (long) ((int) a.integer(0) << (int) a.integer(1))
                                : (long) (short) ((int) a.integer(0) << (int) a.integer(1)));
        library.define(">>", name + " int8 -> " + name, a -> a.integer(0) >> (wide ? a.integer(1) : a.integer(1) & 31));
    }

    private static long divisor(long number) {
        if (number == 0) {
            throw Failures.divisionByZero();
        }
        return number;
    }

    private static void addDecimals(Library library) {
        BiConsumer<String, BinaryOperator<BigDecimal>> binary = (names, operator) -> library.define(
                names, "numeric numeric -> numeric", a -> Decimals.checked(operator.apply(a.decimal(0), a.decimal(1))));
        BiConsumer<String, UnaryOperator<BigDecimal>> unary =
                (names, operator) -> library.define(names, "numeric -> numeric", a -> operator.apply(a.decimal(0)));
        binary.accept("+", BigDecimal::add);
        binary.accept("-", BigDecimal::subtract);
        binary.accept("*", BigDecimal::multiply);
        binary.accept("/", Decimals::divide);
        binary.accept("%, mod", Decimals::remainder);
        binary.accept("div", (left, right) -> left.divide(Decimals.divisor(right), 0, RoundingMode.DOWN));
        binary.accept("^, power, pow", Decimals::power);
        binary.accept("log", Decimals::log);
        unary.accept("+", number -> number);
        unary.accept("-", BigDecimal::negate);
        unary.accept("abs", BigDecimal::abs);
        unary.accept("sign", number -> BigDecimal.valueOf(number.signum()));
        unary.accept("sqrt", Decimals::sqrt);
        unary.accept("exp", Decimals::exp);
        unary.accept("ln", Decimals::ln);
        unary.accept("log, log10", number -> Decimals.log(BigDecimal.TEN, number));
        unary.accept("trim_scale", number -> Decimals.checked(number.stripTrailingZeros()));
        library.define("width_bucket", "numeric numeric numeric int4 -> int4", NumberFunctions::bucket);
        library.define("scale", "numeric -> int4", a -> (long) a.decimal(0).scale());
        library.define("factorial", "int8 -> numeric", NumberFunctions::factorial);
        Map.of(
                        "round",
                        RoundingMode.HALF_UP,
                        "trunc, truncate",
                        RoundingMode.DOWN,
                        "floor",
                        RoundingMode.FLOOR,
                        "ceil, ceiling",
                        RoundingMode.CEILING)
                .forEach((names, mode) -> {
                    unary.accept(names, number -> Decimals.round(number, 0, mode));
                    if (library.dialect == Dialect.HORNBEAM) {
                        library.define(names, "int8 -> numeric", a -> BigDecimal.valueOf(a.integer(0)));
                    }
                    if (mode == RoundingMode.HALF_UP || mode == RoundingMode.DOWN) {
                        library.define(
                                names,
                                "numeric int8 -> numeric",
                                a -> Decimals.round(a.decimal(0), a.integer(1), mode));
                        library.generic(
                                names,
                                2,
                                given -> !given.get(0).isFloat()
                                        ? null
                                        : Routine.of(
                                                names,
                                                List.of(DataType.DOUBLE, DataType.BIGINT),
                                                DataType.DOUBLE,
                                                a -> Decimals.round(BigDecimal.valueOf(a.real(0)), a.integer(1), mode)
                                                        .doubleValue()));
                    }
                });
        if (library.dialect == Dialect.HORNBEAM) {
            library.define("sign", "int8 -> numeric", a -> BigDecimal.valueOf(Long.signum(a.integer(0))));
        }
    }

    private static long bucket(Arguments a) {
        BigDecimal width = a.decimal(2).subtract(a.decimal(1));
        if (width.signum() == 0 || a.integer(3) <= 0) {
            throw Failures.badValue("width_bucket needs two different bounds, and a count above zero");
        }
        BigDecimal count = BigDecimal.valueOf(a.integer(3));
        return Casts.inRange(
                a.decimal(0)
                                .subtract(a.decimal(1))
                                .multiply(count)
                                .divide(width, 0, RoundingMode.FLOOR)
                                .max(BigDecimal.ONE.negate())
                                .min(count)
                                .longValue()
                        + 1,
                DataType.INTEGER);
    }

    private static BigDecimal factorial(Arguments a) {
        if (a.integer(0) < 0) {
            throw Failures.badValue("a negative number has no factorial");
        }
        BigDecimal product = BigDecimal.ONE;
        for (long factor = 2; factor <= a.integer(0); factor++) {
            product = Decimals.checked(product.multiply(BigDecimal.valueOf(factor)));
        }
        return product;
    }

    private static void addFloats(Library library, String name) {
        DataType type = Library.type(name);
        BiConsumer<String, DoubleBinaryOperator> binary = (names, operator) -> library.define(
                names,
                "T T -> T".replace("T", name),
                a -> Casts.toFloat(operator.applyAsDouble(a.real(0), a.real(1)), type));
        binary.accept("+", Double::sum);
        binary.accept("-", (left, right) -> left - right);
        binary.accept("*", (left, right) -> zeroOnlyIf(left == 0 || right == 0, left * right));
        binary.accept("/", (left, right) -> {
            if (right == 0) {
                throw Failures.divisionByZero();
            }
            return zeroOnlyIf(left == 0, left / right);
        });
        library.define("+", name + " -> " + name, a -> a.get(0));
        library.define("-", name + " -> " + name, a -> -a.real(0));
        library.define("abs", name + " -> " + name, a -> Math.abs(a.real(0)));
    }

    private static double zeroOnlyIf(boolean mayBeZero, double result) {
        if (result == 0 && !mayBeZero) {
            throw Failures.overflow("double precision");
        }
        return result;
    }

    private static void addTranscendentals(Library library) {
        BiConsumer<String, DoubleUnaryOperator> unary = (names, operator) -> library.define(
                names, "float8 -> float8", a -> Casts.toFloat(operator.applyAsDouble(a.real(0)), DataType.DOUBLE));
        unary.accept("round", Math::rint);
        unary.accept("trunc, truncate", number -> number < 0 ? Math.ceil(number) : Math.floor(number));
        unary.accept("floor", Math::floor);
        unary.accept("ceil, ceiling", Math::ceil);
        unary.accept("sign", number -> Math.signum(number) + 0.0);
        unary.accept("sqrt", Math::sqrt);
        unary.accept("cbrt", Math::cbrt);
        unary.accept("exp", number -> zeroOnlyIf(false, Math.exp(number)));
        unary.accept("ln", Math::log);
        unary.accept("log, log10", Math::log10);
        unary.accept("degrees", number -> number / (Math.PI / 180));
        unary.accept("radians", number -> number * (Math.PI / 180));
        unary.accept("sin", Math::sin);
        unary.accept("cos", Math::cos);
        unary.accept("tan", Math::tan);
        unary.accept("cot", number -> 1 / Math.tan(number));
        unary.accept("asin", Math::asin);
        unary.accept("acos", Math::acos);
        unary.accept("atan", Math::atan);
        unary.accept("sinh", Math::sinh);
        unary.accept("cosh", Math::cosh);
        unary.accept("tanh", Math::tanh);
        unary.accept(
                "asinh",
                number -> Math.copySign(
                        Math.log1p(Math.abs(number)
                                + Math.abs(number) / (1 / Math.abs(number) + Math.hypot(1, 1 / number))),
                        number));
        unary.accept(
                "acosh",
                number -> Math.log(number) + Math.log1p(Math.sqrt((number - 1) / number * ((number + 1) / number))));
        unary.accept("atanh", number -> (Math.log1p(number) - Math.log1p(-number)) / 2);
        unary.accept("coth", number -> 1 / Math.tanh(number));
        unary.accept("sec", number -> 1 / Math.cos(number));
        unary.accept("sech", number -> 1 / Math.cosh(number));
        unary.accept("csc", number -> 1 / Math.sin(number));
        unary.accept("csch", number -> 1 / Math.sinh(number));
        unary.accept("sind", NumberFunctions::sineOfDegrees);
        unary.accept("cosd", degrees -> sineOfDegrees(degrees % 360 + 90));
        unary.accept("tand", degrees -> sineOfDegrees(degrees) / sineOfDegrees(degrees % 360 + 90) + 0.0);
        unary.accept("asind", number -> Math.abs(number) == 0.5 ? 60 * number : Math.toDegrees(Math.asin(number)));
        unary.accept("acosd", number -> Math.abs(number) == 0.5 ? 90 - 60 * number : Math.toDegrees(Math.acos(number)));
        unary.accept("atand", number -> Math.toDegrees(Math.atan(number)));
        library.define("atan2", "float8 float8 -> float8", a -> Math.atan2(a.real(0), a.real(1)));
        library.define(
                "^, power, pow",
                "float8 float8 -> float8",
                a -> Casts.toFloat(zeroOnlyIf(a.real(0) == 0, Math.pow(a.real(0), a.real(1))), DataType.DOUBLE));
        library.define("pi", "-> float8", a -> Math.PI);
    }

    /** Exact where the sine is 0, a half or 1. */
    private static double sineOfDegrees(double degrees) {
        double halfTurn = Math.abs(degrees) % 180;
        double angle = Math.min(halfTurn, 180 - halfTurn);
        double sine = angle == 30 ? 0.5 : Math.sin(Math.toRadians(angle));
        return ((degrees < 0) == (Math.abs(degrees) % 360 < 180) ? -sine : sine) + 0.0;
    }

    private static Iterator<?> series(Arguments a) {
        if (a.get(0) instanceof BigDecimal first) {
            BigDecimal step = a.count() > 2 ? a.decimal(2) : BigDecimal.ONE;
            return series(first, a.get(1), step.signum(), step::add);
        }
        long step = a.count() > 2 ? a.integer(2) : 1;
        // A sum that wraps round has passed the end.
        return series(
                a.integer(0),
                a.get(1),
                Long.signum(step),
                number -> (number + step > number) == (step > 0) ? (Long) (number + step) : null);
    }

    /** Gives the value after one, or null if there is none. */
    interface Step<T> {
        @Nullable
        T after(T value);
    }

    static <T> Iterator<T> series(T first, Object last, int direction, Step<T> step) {
        if (direction == 0) {
            throw Failures.badValue("the step of a series cannot be zero");
        }
        return Stream.iterate(
                        Optional.of(first),
                        value -> value.isPresent() && direction * Datums.compare(value.get(), last) <= 0,
                        value -> value.map(step::after))
                .map(Optional::orElseThrow)
                .iterator();
    }
}
