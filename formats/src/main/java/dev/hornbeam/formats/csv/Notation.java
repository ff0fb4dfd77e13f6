package dev.hornbeam.formats.csv;

import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import org.jspecify.annotations.Nullable;

/** One way of writing the values of a column, in the order in which they are preferred. */
enum Notation {
    INTEGER(Type.INTEGER),
    POINT_DECIMAL(Type.DECIMAL),
    COMMA_DECIMAL(Type.DECIMAL),
    BOOLEAN(Type.BOOLEAN),
    YEAR_FIRST(Type.TIMESTAMP),
    DAY_FIRST(Type.TIMESTAMP),
    MONTH_FIRST(Type.TIMESTAMP),
    TEXT(Type.TEXT);

    /** The widest type that it gives: a decimal may be an integer, and a timestamp a date. */
    final Type widest;

    Notation(Type widest) {
        this.widest = widest;
    }

    /** Null if the text is not written this way. {@code declared} allows forms that would be unsafe to infer, such as 007. */
    @Nullable
    Value read(String text, boolean declared) {
        return switch (this) {
            case INTEGER -> Spellings.integer(text);
            case POINT_DECIMAL -> Spellings.number(text, '.', declared);
            case COMMA_DECIMAL -> Spellings.number(text, ',', declared);
            case BOOLEAN -> Spellings.truth(text, declared);
            case YEAR_FIRST -> DateSpellings.read(text, ReadOptions.DateOrder.YMD, declared);
            case DAY_FIRST -> DateSpellings.read(text, ReadOptions.DateOrder.DMY, declared);
            case MONTH_FIRST -> DateSpellings.read(text, ReadOptions.DateOrder.MDY, declared);
            case TEXT -> Value.of(text);
        };
    }
}
