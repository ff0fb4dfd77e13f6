package dev.hornbeam.language.check;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sets of kinds of value, as bits. A decimal is a whole number or a fraction, so a join of types is a plain "and". */
final class Kinds {
    static final int WHOLE = 1;
    static final int FRACTION = 2;
    static final int NUMBER = WHOLE | FRACTION;
    static final int DATE = 4;
    static final int TIMESTAMP = 8;
    static final int TEXT = 16;
    static final int BOOLEAN = 32;
    static final int RECORD = 64;
    static final int NULL = 128;
    static final int ALL = 2 * NULL - 1;

    private Kinds() {}

    static int of(Type type) {
        return switch (type) {
            case TEXT -> TEXT;
            case INTEGER -> WHOLE;
            case DECIMAL -> NUMBER;
            case BOOLEAN -> BOOLEAN;
            case DATE -> DATE;
            case TIMESTAMP -> TIMESTAMP;
            case RECORD -> RECORD;
            case ANY -> NULL - 1;
        };
    }

    static int of(Value value) {
        return value.isNull() ? NULL : of(value.type());
    }

    static int of(Column column) {
        return of(column.type()) | (column.nullable() ? NULL : 0);
    }

    static int resultOf(Builtin function, int[] arguments) {
        int first = arguments[0];
        int last = arguments[arguments.length - 1];
        int all = Arrays.stream(arguments).reduce(0, (a, b) -> a | b);
        int number = WHOLE | (all & FRACTION);
        int result = switch (function) {
            case COALESCE -> all;
            case RECORD_FIELD -> ALL;
            case LEAST, GREATEST ->
                (first & last & ~NUMBER)
                        | ((all & NUMBER) == 0 ? 0 : number)
                        | (first & (DATE | TIMESTAMP))
                        | (last & (DATE | TIMESTAMP));
            case ADD -> (all & DATE) | ((first & NUMBER) != 0 && (last & NUMBER) != 0 ? number : 0);
            case SUBTRACT ->
                ((first & NUMBER) != 0 ? number : 0)
                        | ((first & DATE) == 0
                                ? 0
                                : ((last & NUMBER) != 0 ? DATE : 0) | ((last & DATE) != 0 ? WHOLE : 0));
            default -> function.resultType() == Type.ANY ? number : of(function.resultType());
        };
        return function == Builtin.RECORD ? result : result | (all & NULL);
    }

    static int values(int kinds) {
        return kinds & ~NULL;
    }

    static boolean nullable(int kinds) {
        return (kinds & NULL) != 0;
    }

    static boolean allows(Type type, int kinds) {
        return (values(kinds) & ~of(type)) == 0;
    }

    /** Whether both hold values, and no value of the one can equal a value of the other. */
    static boolean disjoint(int left, int right) {
        return values(left) != 0 && values(right) != 0 && values(left & right) == 0;
    }

    /** Whether it has two kinds with no order between them. */
    static boolean mixesOrders(int kinds) {
        return IntStream.of(NUMBER, DATE | TIMESTAMP, TEXT, BOOLEAN, RECORD)
                        .filter(family -> (kinds & family) != 0)
                        .count()
                > 1;
    }

    static Type type(int kinds) {
        return Arrays.stream(Type.values())
                .filter(type -> type != Type.RECORD && of(type) == values(kinds))
                .findFirst()
                .orElse(Type.ANY);
    }

    static String describe(int kinds) {
        int left = (kinds & FRACTION) != 0 ? kinds & ~WHOLE : kinds;
        return Arrays.stream(Type.values())
                .filter(type -> type != Type.ANY && (left & (type == Type.DECIMAL ? FRACTION : of(type))) != 0)
                .map(Type::id)
                .collect(joining(" or "));
    }
}
