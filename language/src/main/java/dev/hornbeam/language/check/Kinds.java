package dev.hornbeam.language.check;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;

/** Sets of kinds of value, as bits. A decimal is a whole number or a fraction, so a join of types is a plain "and". */
final class Kinds {
    static final int WHOLE = 1;
    static final int FRACTION = 2;
    static final int NUMBER = WHOLE | FRACTION;
    static final int DATE = 4;
    static final int TIMESTAMP = 8;
    static final int TEXT = 16;
    static final int BOOLEAN = 32;
    static final int NULL = 64;

    private Kinds() {}

    static int of(Type type) {
        return switch (type) {
            case TEXT -> TEXT;
            case INTEGER -> WHOLE;
            case DECIMAL -> NUMBER;
            case BOOLEAN -> BOOLEAN;
            case DATE -> DATE;
            case TIMESTAMP -> TIMESTAMP;
            case ANY -> NULL - 1;
        };
    }

    static int of(Value value) {
        return value.isNull() ? NULL : of(value.type());
    }

    static int of(Column column) {
        return of(column.type()) | (column.nullable() ? NULL : 0);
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

    static Type type(int kinds) {
        return Arrays.stream(Type.values())
                .filter(type -> of(type) == values(kinds))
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
