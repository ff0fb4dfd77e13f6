package dev.hornbeam.database.jdbc;

import dev.hornbeam.client.Argument;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.storage.JavaValues;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/** Reads the values of parameters as the two drivers send them. */
final class JdbcParameters {
    private JdbcParameters() {}

    /** {@code infer} gives the types that the places of the parameters ask for, where those that it is given are UNKNOWN. */
    static Parameters read(List<@Nullable TypedValue> wire, int count, UnaryOperator<List<DataType>> infer) {
        List<Value> values = new ArrayList<>();
        wire.forEach(parameter -> values.add(valueOf(parameter, values.size() + 1)));
        if (count == 0 || wire.size() != count + 1) {
            return new Parameters(
                    values,
                    IntStream.range(0, values.size())
                            .mapToObj(i -> isLong(wire.get(i)) ? DataType.BIGINT : Datums.typeOf(values.get(i)))
                            .toList());
        }
        List<String> names = Texts.split(values.remove(count).toString(), "\n");
        if (names.size() != count) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "the statement has " + count + " parameters, but more values were given",
                    "give one value for each, in order");
        }
        List<DataType> types =
                new ArrayList<>(names.stream().map(JdbcParameters::typeNamed).toList());
        List<DataType> places = names.contains(Argument.LOCAL_OR_UTC) ? infer.apply(List.copyOf(types)) : types;
        for (int i = 0; i < count; i++) {
            String text = values.get(i).toString();
            if (names.get(i).equals(Argument.LOCAL_OR_UTC)) {
                boolean isInstant = places.get(i).is(DataType.Kind.TIMESTAMPTZ);
                types.set(i, isInstant ? DataType.TIMESTAMPTZ : DataType.TIMESTAMP);
                text = Texts.splitPart(text, "/", isInstant ? 2 : 1);
            }
            values.set(i, values.get(i).isNull() ? Value.NULL : Parameters.read(text, types.get(i)));
        }
        return new Parameters(values, types);
    }

    private static DataType typeNamed(String name) {
        if (name.isEmpty() || name.equals(Argument.LOCAL_OR_UTC)) {
            return DataType.UNKNOWN;
        }
        DataType type = DataType.named(Texts.lower(name.replace("[]", "")))
                .filter(known -> !known.isObjectRef())
                .orElseThrow(() -> Failures.unsupported("a parameter of the type " + Texts.left(name, 60)));
        return name.endsWith("[]") ? type.array() : type;
    }

    private static boolean isLong(@Nullable TypedValue parameter) {
        return parameter != null
                && parameter.value != null
                && (parameter.type == ColumnMetaData.Rep.LONG || parameter.type == ColumnMetaData.Rep.PRIMITIVE_LONG);
    }

    private static Value valueOf(@Nullable TypedValue parameter, int number) {
        if (parameter == null) {
            throw new InputException(
                    Code.MISSING_PARAMETER, "parameter " + number + " has no value", "set it before executing");
        }
        return parameter.value == null
                ? Value.NULL
                : switch (parameter.type) {
                    case JAVA_SQL_DATE -> new Value.Date(LocalDate.ofEpochDay(((Number) parameter.value).longValue()));
                    case JAVA_SQL_TIMESTAMP, JAVA_UTIL_DATE ->
                        new Value.Timestamp(LocalDateTime.ofInstant(
                                Instant.ofEpochMilli(((Number) parameter.value).longValue()), ZoneOffset.UTC));
                    case JAVA_SQL_TIME, BYTE_STRING, ARRAY ->
                        throw new InputException(
                                Code.NOT_SUPPORTED,
                                "parameter " + number + " is a time, bytes or an array",
                                "pass it as text, or use Hornbeam's own driver");
                    default -> JavaValues.fromJava(parameter.value);
                };
    }
}
