package dev.hornbeam.database.jdbc;

import dev.hornbeam.client.ColumnType;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.schema.SqlType;
import java.math.BigDecimal;
import java.sql.ResultSetMetaData;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.ColumnMetaData.Rep;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** Types and values as Avatica's protocol carries them. Dates and times travel as plain counts, so no time zone touches them. */
final class JdbcTypes {
    private static final int MILLISECOND_DIGITS = 3;

    private static final int WIDEST_DISPLAY = 40;

    private JdbcTypes() {}

    static int code(SqlType type) {
        return ColumnType.named(name(type)).code;
    }

    static String name(SqlType type) {
        return type.kind() + (type.array() ? ColumnType.ARRAY_SUFFIX : "");
    }

    static List<SqlType> of(Heading heading) {
        return heading.types().stream().map(JdbcTypes::of).toList();
    }

    private static SqlType of(DataType type) {
        return type.column().isOpaque() ? type.column() : type.stored();
    }

    /** How a value travels: Avatica's driver knows only these kinds. */
    private static SqlType.Kind carried(SqlType type) {
        return type.isOpaque() || type.kind() == SqlType.Kind.UUID ? SqlType.Kind.VARCHAR : type.kind();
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
                    case REAL -> 8;
                    case DOUBLE -> 17;
                    case TIMESTAMP, TIMESTAMPTZ -> 26;
                    case UUID -> 36;
                    case DECIMAL -> Value.MAX_DIGITS;
                    case TIME -> 15;
                    case VARCHAR, INTERVAL, JSON, JSONB, BYTEA -> Integer.MAX_VALUE;
                };
    }

    static Meta.Signature signature(String sql, List<String> names, List<SqlType> types, List<DataType> parameters) {
        List<ColumnMetaData> columns = IntStream.range(0, names.size())
                .mapToObj(i -> column(i, names.get(i), types.get(i)))
                .toList();
        List<AvaticaParameter> slots = IntStream.range(0, parameters.size())
                .mapToObj(i -> {
                    SqlType type = of(parameters.get(i));
                    return new AvaticaParameter(
                            parameters.get(i).isNumber(),
                            0,
                            0,
                            code(type),
                            name(type),
                            ColumnType.named(name(type)).shown.getName(),
                            "?" + i);
                })
                .toList();
        return new Meta.Signature(columns, sql, slots, Map.of(), Meta.CursorFactory.LIST, Meta.StatementType.SELECT);
    }

    private static ColumnMetaData column(int position, String name, SqlType type) {
        Rep held = switch (carried(type)) {
            case BOOLEAN -> Rep.BOOLEAN;
            case SMALLINT, INTEGER, DATE -> Rep.INTEGER;
            case BIGINT, TIMESTAMP, TIMESTAMPTZ -> Rep.LONG;
            case DECIMAL -> Rep.NUMBER;
            case DOUBLE -> Rep.DOUBLE;
            default -> Rep.STRING;
        };
        Class<?> shown = switch (carried(type)) {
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
                ColumnMetaData.scalar(code(new SqlType(carried(type))), name(type), held),
                true,
                false,
                false,
                shown.getName());
    }

    static @Nullable Object toWire(Value value, SqlType type) {
        if (value.isNull()) {
            return null;
        }
        return switch (carried(type)) {
            case SMALLINT, INTEGER -> (Object) Math.toIntExact(((Value.Int) value).number());
            case DOUBLE -> (Object) ((Value.Numeric) value).decimal().doubleValue();
            case DECIMAL -> JavaValues.toJava(new Value.Decimal(((Value.Numeric) value).decimal()));
            case DATE -> (Object) Math.toIntExact(((Value.Date) value).day().toEpochDay());
            case TIMESTAMP, TIMESTAMPTZ -> milliseconds(((Value.Timestamp) value).time());
            case BOOLEAN, BIGINT -> JavaValues.toJava(value);
            default -> value.toString();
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
}
