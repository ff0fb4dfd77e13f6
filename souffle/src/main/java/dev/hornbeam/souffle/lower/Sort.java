package dev.hornbeam.souffle.lower;

import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How the values of a type are held. Subsets and unions of a type have its sort. */
public final class Sort {
    public enum Kind {
        NUMBER(Type.INTEGER),
        UNSIGNED(Type.DECIMAL),
        FLOAT(Type.DECIMAL),
        SYMBOL(Type.TEXT),
        /** A record of its fields. Nil is the record of none. */
        RECORD(Type.RECORD),
        /** A record of its branch's name and then its fields. */
        ALGEBRAIC(Type.RECORD);

        public final Type type;

        Kind(Type type) {
            this.type = type;
        }

        public String id() {
            return this == ALGEBRAIC ? "algebraic data type" : name().toLowerCase(Locale.ROOT);
        }
    }

    public static final Value NIL = new RecordValue();

    /** The value of a record type that has no fields, which is not nil. */
    public static final Value EMPTY = new RecordValue(Value.of(""));

    public final Kind kind;

    /** Of a record. They are filled in after it is made, since a type may hold itself. */
    public final List<Sort> fields = new ArrayList<>();

    /** The fields of each branch, by its name. */
    public final NavigableMap<String, List<Sort>> branches = new TreeMap<>();

    Sort(Kind kind) {
        this.kind = kind;
    }
}
