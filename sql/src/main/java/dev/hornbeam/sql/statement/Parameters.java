package dev.hornbeam.sql.statement;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.TextForms;
import java.util.Collections;
import java.util.List;

/** The values that a statement is run with. One of a type that no {@link Value} has is given as its text. */
public record Parameters(List<Value> values, List<DataType> types) {
    public static final Parameters NONE = new Parameters(List.of(), List.of());

    /** Each has the type of its value. */
    public static Parameters of(List<Value> values) {
        return new Parameters(values, values.stream().map(Datums::typeOf).toList());
    }

    /** For describing a statement. */
    public static Parameters nulls(List<DataType> types) {
        return new Parameters(Collections.nCopies(types.size(), Value.NULL), types);
    }

    /** What a client's text for a value of a type stands for. */
    public static Value read(String text, DataType type) {
        return Datums.toValue(TextForms.parse(text, type), type);
    }
}
