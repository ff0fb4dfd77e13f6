package dev.hornbeam.language.value;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The type of a column. {@code ANY} is for a column that mixes kinds of value, or whose kind is unknown. */
public enum Type {
    TEXT,
    INTEGER,
    DECIMAL,
    BOOLEAN,
    DATE,
    TIMESTAMP,
    /** Of values alone. No table stores one, and a column of them is reported as {@code ANY}. */
    RECORD,
    ANY;

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<Type> named(String id) {
        return Arrays.stream(values())
                .filter(type -> type != RECORD && type.name().equalsIgnoreCase(id))
                .findFirst();
    }

    public boolean isNumber() {
        return this == INTEGER || this == DECIMAL;
    }
}
