package dev.hornbeam.database.sql.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.SqlType.Kind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystemImpl;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/** Between Hornbeam's types and values, and Calcite's. */
public final class SqlTypes {
    /** Calcite needs a fixed scale. This one is for decimals that have none: those that rules and recursions compute. */
    public static final int OPEN_SCALE = 40;

    private static final int WHOLE_DIGITS = 60;
    private static final int MILLISECOND_DIGITS = 3;

    public static final JavaTypeFactory FACTORY = new JavaTypeFactoryImpl(new TypeSystem()) {
        @Override
        public Charset getDefaultCharset() {
            return UTF_8;
        }
    };

    private SqlTypes() {}

    /** {@code scale} is for a decimal that declares none. */
    public static RelDataType of(SqlType type, int scale, boolean nullable) {
        RelDataType plain = switch (type.kind()) {
            case DECIMAL ->
                type.precision() > 0
                        ? FACTORY.createSqlType(SqlTypeName.DECIMAL, type.precision(), type.scale())
                        : decimal(scale);
            case TIMESTAMP -> FACTORY.createSqlType(SqlTypeName.TIMESTAMP, MILLISECOND_DIGITS);
            default -> FACTORY.createSqlType(SqlTypeName.valueOf(type.kind().name()));
        };
        return FACTORY.createTypeWithNullability(plain, nullable);
    }

    private static RelDataType decimal(int scale) {
        return FACTORY.createSqlType(SqlTypeName.DECIMAL, WHOLE_DIGITS + scale, scale);
    }

    /** Empty for a type that Hornbeam has no values of. */
    public static Optional<SqlType> counterpart(RelDataType type) {
        return Optional.ofNullable(
                switch (type.getSqlTypeName()) {
                    case BOOLEAN -> new SqlType(Kind.BOOLEAN);
                    case TINYINT, SMALLINT -> new SqlType(Kind.SMALLINT);
                    case INTEGER -> new SqlType(Kind.INTEGER);
                    case BIGINT -> new SqlType(Kind.BIGINT);
                    case DECIMAL ->
                        hasOpenScale(type)
                                ? new SqlType(Kind.DECIMAL)
                                : new SqlType(Kind.DECIMAL, type.getPrecision(), type.getScale());
                    case REAL, FLOAT, DOUBLE -> new SqlType(Kind.DOUBLE);
                    case CHAR, VARCHAR, NULL -> new SqlType(Kind.VARCHAR);
                    case DATE -> new SqlType(Kind.DATE);
                    case TIMESTAMP -> new SqlType(Kind.TIMESTAMP);
                    default -> null;
                });
    }

    /** The type under which a result shows a column. Times, intervals and arrays are shown as text. */
    static SqlType shown(RelDataType type) {
        boolean isTimestamp = type.getSqlTypeName() == SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE;
        return counterpart(type).orElse(new SqlType(isTimestamp ? Kind.TIMESTAMP : Kind.VARCHAR));
    }

    /** Whether the digits after the point are not a number that anyone chose. */
    private static boolean hasOpenScale(RelDataType type) {
        return type.getPrecision() >= WHOLE_DIGITS || type.getScale() >= OPEN_SCALE / 2;
    }

    /** Whether SQL finds values of the two types equal just when Hornbeam does. Timestamps lose digits in Calcite. */
    public static boolean equalAlike(RelDataType left, RelDataType right) {
        return (SqlTypeUtil.isExactNumeric(left) && SqlTypeUtil.isExactNumeric(right))
                || (SqlTypeUtil.inCharFamily(left) && SqlTypeUtil.inCharFamily(right))
                || (left.getSqlTypeName() == right.getSqlTypeName()
                        && Set.of(SqlTypeName.BOOLEAN, SqlTypeName.DATE).contains(left.getSqlTypeName()));
    }

    /** The expression without the casts round it that change no value. */
    public static RexNode withoutHarmlessCasts(RexNode expression) {
        if (expression instanceof RexCall cast && cast.isA(SqlKind.CAST)) {
            RexNode inner = cast.getOperands().get(0);
            RelDataType from = inner.getType();
            RelDataType to = cast.getType();
            boolean toFreeText = to.getSqlTypeName() == SqlTypeName.VARCHAR
                    && to.getPrecision() == RelDataType.PRECISION_NOT_SPECIFIED;
            boolean toWiderNumber = SqlTypeUtil.isExactNumeric(to)
                    && to.getScale() >= from.getScale()
                    && to.getPrecision() - to.getScale() >= from.getPrecision() - from.getScale()
                    && (to.getSqlTypeName() == SqlTypeName.DECIMAL || from.getSqlTypeName() != SqlTypeName.DECIMAL);
            if (SqlTypeUtil.equalSansNullability(FACTORY, from, to)
                    || (equalAlike(from, to) && (toFreeText || toWiderNumber))) {
                return withoutHarmlessCasts(inner);
            }
        }
        return expression;
    }

    /** The value as Calcite's generated code holds it. Decimals of one column need one scale, since it hashes them. */
    public static @Nullable Object toCalcite(Value value, RelDataType type) {
        if (value.isNull()) {
            return null;
        }
        return switch (type.getSqlTypeName()) {
            case BOOLEAN -> ((Value.Bool) value).truth();
            case TINYINT -> (Object) (byte) ((Value.Int) value).number();
            case SMALLINT -> (Object) (short) ((Value.Int) value).number();
            case INTEGER -> (Object) Math.toIntExact(((Value.Int) value).number());
            case BIGINT -> (Object) whole(value);
            case DECIMAL -> scaled(((Value.Numeric) value).decimal(), type.getScale());
            case REAL -> (Object) ((Value.Numeric) value).decimal().floatValue();
            case FLOAT, DOUBLE -> (Object) ((Value.Numeric) value).decimal().doubleValue();
            case DATE -> (Object) Math.toIntExact(((Value.Date) value).day().toEpochDay());
            case TIMESTAMP ->
                (Object) ((Value.Timestamp) value)
                        .time()
                        .toInstant(ZoneOffset.UTC)
                        .toEpochMilli();
            default -> value.toString();
        };
    }

    private static long whole(Value value) {
        return value instanceof Value.Int integer
                ? integer.number()
                : ((Value.Numeric) value).decimal().longValueExact();
    }

    private static BigDecimal scaled(BigDecimal number, int scale) {
        return number.setScale(scale, RoundingMode.HALF_UP);
    }

    public static Value fromCalcite(@Nullable Object object, RelDataType type) {
        if (object == null) {
            return Value.NULL;
        }
        return switch (type.getSqlTypeName()) {
            case DATE -> new Value.Date(LocalDate.ofEpochDay(((Number) object).longValue()));
            case TIMESTAMP, TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
                new Value.Timestamp(
                        LocalDateTime.ofInstant(Instant.ofEpochMilli(((Number) object).longValue()), ZoneOffset.UTC));
            case TIME ->
                Value.of(DateTimeFormatter.ISO_LOCAL_TIME.format(
                        LocalTime.ofNanoOfDay(((Number) object).longValue() * 1_000_000)));
            case DECIMAL -> hasOpenScale(type) ? JavaValues.fromJava(object).canonical() : JavaValues.fromJava(object);
            default ->
                counterpart(type).isPresent()
                        ? JavaValues.fromJava(object)
                        : Value.of(object instanceof Object[] fields ? Arrays.deepToString(fields) : object.toString());
        };
    }

    /** Empty for a literal of a type that Hornbeam has no values of. */
    public static Optional<Value> ofLiteral(RexLiteral literal) {
        Class<?> held = switch (literal.getType().getSqlTypeName()) {
            case BOOLEAN -> Boolean.class;
            case CHAR, VARCHAR -> String.class;
            case DATE -> Integer.class;
            case TINYINT, SMALLINT, INTEGER, BIGINT, DECIMAL -> BigDecimal.class;
            default -> null;
        };
        if (literal.isNull() || held == null) {
            return literal.isNull() ? Optional.of(Value.NULL) : Optional.empty();
        }
        return Optional.of(
                fromCalcite(literal.getValueAs(held), literal.getType()).canonical());
    }

    /** Wide enough that sums, averages and products lose nothing. */
    private static final class TypeSystem extends RelDataTypeSystemImpl {
        @Override
        public int getMaxPrecision(SqlTypeName type) {
            return type == SqlTypeName.DECIMAL ? 2 * Value.MAX_DIGITS : super.getMaxPrecision(type);
        }

        @Override
        public int getMaxScale(SqlTypeName type) {
            return type == SqlTypeName.DECIMAL ? Value.MAX_DIGITS : super.getMaxScale(type);
        }

        @Override
        public int getDefaultPrecision(SqlTypeName type) {
            return type == SqlTypeName.TIMESTAMP
                    ? MILLISECOND_DIGITS
                    : type == SqlTypeName.DECIMAL ? WHOLE_DIGITS : super.getDefaultPrecision(type);
        }

        @Override
        public RoundingMode roundingMode() {
            return RoundingMode.HALF_UP;
        }

        @Override
        public boolean shouldConvertRaggedUnionTypesToVarying() {
            return true;
        }

        @Override
        public RelDataType deriveSumType(RelDataTypeFactory factory, RelDataType summed) {
            if (!SqlTypeUtil.isExactNumeric(summed)) {
                return summed;
            }
            RelDataType sum = SqlTypeUtil.isIntType(summed)
                    ? factory.createSqlType(SqlTypeName.BIGINT)
                    : factory.createSqlType(
                            SqlTypeName.DECIMAL,
                            Math.max(summed.getPrecision(), Math.min(summed.getPrecision() + 20, WHOLE_DIGITS - 1)),
                            summed.getScale());
            return factory.createTypeWithNullability(sum, summed.isNullable());
        }

        @Override
        public RelDataType deriveAvgAggType(RelDataTypeFactory factory, RelDataType averaged) {
            return SqlTypeUtil.isExactNumeric(averaged)
                    ? factory.createTypeWithNullability(
                            decimal(Math.max(OPEN_SCALE, averaged.getScale())), averaged.isNullable())
                    : averaged;
        }
    }
}
