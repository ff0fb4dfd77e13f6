package dev.hornbeam.database.jdbc;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.schema.SqlType;
import java.math.BigDecimal;
import java.sql.JDBCType;
import java.sql.ResultSetMetaData;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.ColumnMetaData.Rep;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.remote.TypedValue;
import org.jspecify.annotations.Nullable;

/** Types and values as Avatica's protocol carries them. Dates and times travel as plain counts, so no time zone touches them. */
final class JdbcTypes {
    private static final int MILLISECOND_DIGITS = 3;

    private static final int WIDEST_DISPLAY = 40;

    private JdbcTypes() {}

    static int code(SqlType type) {
        return switch (type.kind()) {
            case TIMESTAMPTZ -> Types.TIMESTAMP;
            case UUID -> Types.VARCHAR;
            default -> JDBCType.valueOf(type.kind().name()).getVendorTypeNumber();
        };
    }

    /** The most digits or characters. */
    static int size(SqlType type) {
        return type.precision() > 0
                ? type.precision()
                : switch (type.kind()) {
                    case BOOLEAN -> 1;
                    case SMALLINT -> 5;
                    case INTEGER, DATE -> 10;
                    case BIGINT -> 19;
                    case DOUBLE -> 17;
                    case TIMESTAMP, TIMESTAMPTZ -> 26;
                    case UUID -> 36;
                    case DECIMAL -> Value.MAX_DIGITS;
                    case VARCHAR -> Integer.MAX_VALUE;
                };
    }

    static Meta.Signature signature(String sql, List<String> names, List<SqlType> types, int parameters) {
        List<ColumnMetaData> columns = IntStream.range(0, names.size())
                .mapToObj(i -> column(i, names.get(i), types.get(i)))
                .toList();
        List<AvaticaParameter> slots = IntStream.range(0, parameters)
                .mapToObj(i ->
                        new AvaticaParameter(true, 0, 0, Types.JAVA_OBJECT, "ANY", Object.class.getName(), "?" + i))
                .toList();
        return new Meta.Signature(columns, sql, slots, Map.of(), Meta.CursorFactory.LIST, Meta.StatementType.SELECT);
    }

    private static ColumnMetaData column(int position, String name, SqlType type) {
        Rep held = switch (type.kind()) {
            case BOOLEAN -> Rep.BOOLEAN;
            case SMALLINT, INTEGER, DATE -> Rep.INTEGER;
            case BIGINT, TIMESTAMP, TIMESTAMPTZ -> Rep.LONG;
            case DECIMAL -> Rep.NUMBER;
            case DOUBLE -> Rep.DOUBLE;
            case VARCHAR, UUID -> Rep.STRING;
        };
        Class<?> shown = switch (type.kind()) {
            case DATE -> java.sql.Date.class;
            case TIMESTAMP, TIMESTAMPTZ -> java.sql.Timestamp.class;
            case DECIMAL -> BigDecimal.class;
            default -> held.clazz;
        };
        int precision = type.valueType() == Type.TIMESTAMP ? MILLISECOND_DIGITS : size(type);
        return new ColumnMetaData(
                position,
                false,
                true,
                true,
                false,
                ResultSetMetaData.columnNullable,
                true,
                Math.min(size(type), WIDEST_DISPLAY) + 1,
                name,
                name,
                "",
                precision,
                type.scale(),
                "",
                "",
                ColumnMetaData.scalar(code(type), type.kind().name(), held),
                true,
                false,
                false,
                shown.getName());
    }

    static @Nullable Object toWire(Value value, SqlType type) {
        if (value.isNull()) {
            return null;
        }
        return switch (type.kind()) {
            case VARCHAR, UUID -> value.toString();
            case SMALLINT, INTEGER -> (Object) Math.toIntExact(((Value.Int) value).number());
            case DOUBLE -> (Object) ((Value.Numeric) value).decimal().doubleValue();
            case DECIMAL -> JavaValues.toJava(new Value.Decimal(((Value.Numeric) value).decimal()));
            case DATE -> (Object) Math.toIntExact(((Value.Date) value).day().toEpochDay());
            case TIMESTAMP, TIMESTAMPTZ -> milliseconds(((Value.Timestamp) value).time());
            case BOOLEAN, BIGINT -> JavaValues.toJava(value);
        };
    }

    /** Avatica counts milliseconds. Its own driver drops a fraction of one, and Hornbeam's reads it. */
    private static Number milliseconds(LocalDateTime time) {
        long whole = time.toInstant(ZoneOffset.UTC).toEpochMilli();
        int nanoseconds = time.get(ChronoField.NANO_OF_SECOND) % 1_000_000;
        return nanoseconds == 0
                ? (Number) whole
                : BigDecimal.valueOf(nanoseconds, 6).add(BigDecimal.valueOf(whole));
    }

    static List<Value> fromWire(List<@Nullable TypedValue> parameters) {
        List<Value> values = new ArrayList<>();
        for (TypedValue parameter : parameters) {
            if (parameter == null) {
                throw new InputException(
                        Code.MISSING_PARAMETER,
                        "parameter " + (values.size() + 1) + " has no value",
                        "set it before executing");
            }
            values.add(
                    parameter.value == null
                            ? Value.NULL
                            : switch (parameter.type) {
                                case JAVA_SQL_DATE ->
                                    new Value.Date(LocalDate.ofEpochDay(((Number) parameter.value).longValue()));
                                case JAVA_SQL_TIMESTAMP, JAVA_UTIL_DATE ->
                                    new Value.Timestamp(LocalDateTime.ofInstant(
                                            Instant.ofEpochMilli(((Number) parameter.value).longValue()),
                                            ZoneOffset.UTC));
                                case JAVA_SQL_TIME, BYTE_STRING, ARRAY ->
                                    throw new InputException(
                                            Code.NOT_SUPPORTED,
                                            "parameter " + (values.size() + 1) + " is a time, bytes or an array",
                                            "pass it as text");
                                default -> JavaValues.fromJava(parameter.value);
                            });
        }
        return values;
    }
}
