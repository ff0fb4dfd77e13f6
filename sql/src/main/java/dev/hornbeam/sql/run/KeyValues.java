package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values that some columns of a table or of rules must have. Where there is just one key, {@code source} gives its values, and otherwise a {@link KeySet}. */
public record KeyValues(List<Integer> columns, List<DataType> types, List<Evaluator> source, boolean isOneKey) {
    List<List<Value>> rows(StatementFrame frame) {
        List<List<Value>> rows = new ArrayList<>(1);
        if (isOneKey) {
            List<Value> key = onlyKey(frame);
            if (key != null) {
                rows.add(key);
            }
            return rows;
        }
        for (@Nullable Object[] key : ((KeySet) requireNonNull(source.get(0).evaluate(frame))).rows()) {
            Value[] values = new Value[key.length];
            Arrays.setAll(values, i -> stored(key[i], i));
            rows.add(Arrays.asList(values));
        }
        return rows;
    }

    /** Null if it has a null, and so equals nothing. */
    @Nullable
    List<Value> onlyKey(StatementFrame frame) {
        Value[] values = new Value[source.size()];
        for (int i = 0; i < values.length; i++) {
            Object value = source.get(i).evaluate(frame);
            if (value == null) {
                return null;
            }
            values[i] = stored(value, i);
        }
        return Arrays.asList(values);
    }

    private Value stored(@Nullable Object value, int column) {
        return Datums.toValue(value, types.get(column)).canonical();
    }
}
