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
    ANY;

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<Type> named(String id) {
        return Arrays.stream(values())
                .filter(type -> type.name().equalsIgnoreCase(id))
                .findFirst();
    }

    public boolean isNumber() {
        return this == INTEGER || this == DECIMAL;
    }
}
