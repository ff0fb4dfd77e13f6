package dev.hornbeam.language.value;

import dev.hornbeam.language.function.Texts;
import java.time.LocalDateTime;
import java.util.List;

/** A total order on values: booleans, numbers, times, text, records, and null last. */
public final class ValueOrder {
    private ValueOrder() {}

    /** Whether {@code <} means anything between the two: both are numbers, both times, or both of one type. */
    static boolean comparable(Value left, Value right) {
        return rank(left) == rank(right) && !left.isNull();
    }

    /** Zero only for values that are equal; a date sorts just before its own midnight. */
    public static int compare(Value left, Value right) {
        int order = comparable(left, right) ? compareComparable(left, right) : rank(left) - rank(right);
        return order != 0 ? order : Boolean.compare(left instanceof Value.Timestamp, right instanceof Value.Timestamp);
    }

    /** Whether the left sorts first, and {@code >=} does not hold either, as it does between a date and its own midnight. */
    public static boolean precedes(Value left, Value right) {
        return comparable(left, right) ? compareComparable(left, right) < 0 : rank(left) < rank(right);
    }

    public static int compareRows(List<Value> left, List<Value> right) {
        int order = 0;
        for (int i = 0; order == 0 && i < left.size(); i++) {
            order = compare(left.get(i), right.get(i));
        }
        return order;
    }

    static int compareComparable(Value left, Value right) {
        if (left instanceof Value.Int a && right instanceof Value.Int b) {
            return Long.compare(a.number(), b.number());
        } else if (left instanceof Value.Numeric a && right instanceof Value.Numeric b) {
            return a.decimal().compareTo(b.decimal());
        } else if (left instanceof Value.Text a && right instanceof Value.Text b) {
            return Texts.compare(a.text(), b.text());
        } else if (left instanceof Value.Bool a && right instanceof Value.Bool b) {
            return Boolean.compare(a.truth(), b.truth());
        } else if (left instanceof RecordValue a && right instanceof RecordValue b) {
            return a.isSame(b) ? 0 : a.compareTo(b);
        }
        return instant(left).compareTo(instant(right));
    }

    static LocalDateTime instant(Value value) {
        return value instanceof Value.Date date ? date.day().atStartOfDay() : ((Value.Timestamp) value).time();
    }

    private static int rank(Value value) {
        return switch (value.type()) {
            case BOOLEAN -> 0;
            case INTEGER, DECIMAL -> 1;
            case DATE, TIMESTAMP -> 2;
            case TEXT -> 3;
            case RECORD -> 4;
            case ANY -> 5;
        };
    }
}
