package dev.hornbeam.sql.type;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The type of an expression.
 *
 * @param precision the most characters or digits, or 0 for no limit
 * @param scale the digits after the point, for a decimal with a precision
 * @param parts the type of an array's elements, or those of a row's fields
 */
public record DataType(Kind kind, int precision, int scale, List<DataType> parts) {
    /** Numbers stand in the order in which they widen, and so do dates and timestamps. */
    public enum Kind {
        /** Of a quoted constant or a null, until its place gives it a type. Held as a String. */
        UNKNOWN,
        BOOLEAN,
        /** All three kinds of integer are held as a Long. */
        SMALLINT,
        INTEGER,
        BIGINT,
        NUMERIC,
        /** Held as a Double that a float can hold. */
        REAL,
        DOUBLE,
        TEXT,
        DATE,
        TIMESTAMP,
        /** Held as the LocalDateTime in UTC. */
        TIMESTAMPTZ,
        TIME,
        INTERVAL,
        /** Held as its text in lower case, which sorts as it does. */
        UUID,
        /** Arrays and rows are held as a List. */
        ARRAY,
        ROW,
        /** Of what a plan keeps in a slot for itself. */
        INTERNAL
    }

    public static final DataType UNKNOWN = new DataType(Kind.UNKNOWN);
    public static final DataType BOOLEAN = new DataType(Kind.BOOLEAN);
    public static final DataType SMALLINT = new DataType(Kind.SMALLINT);
    public static final DataType INTEGER = new DataType(Kind.INTEGER);
    public static final DataType BIGINT = new DataType(Kind.BIGINT);
    public static final DataType NUMERIC = new DataType(Kind.NUMERIC);
    public static final DataType REAL = new DataType(Kind.REAL);
    public static final DataType DOUBLE = new DataType(Kind.DOUBLE);
    public static final DataType TEXT = new DataType(Kind.TEXT);
    public static final DataType DATE = new DataType(Kind.DATE);
    public static final DataType TIMESTAMP = new DataType(Kind.TIMESTAMP);
    public static final DataType TIMESTAMPTZ = new DataType(Kind.TIMESTAMPTZ);
    public static final DataType TIME = new DataType(Kind.TIME);
    public static final DataType INTERVAL = new DataType(Kind.INTERVAL);
    public static final DataType INTERNAL = new DataType(Kind.INTERNAL);

    public DataType(Kind kind) {
        this(kind, 0, 0, List.of());
    }

    /** The type that a name stands for, without sizes. */
    public static Optional<DataType> named(String name) {
        return Optional.ofNullable(
                        switch (name) {
                            case "boolean", "bool" -> Kind.BOOLEAN;
                            case "smallint", "tinyint", "int2" -> Kind.SMALLINT;
                            case "integer", "int", "int4", "mediumint" -> Kind.INTEGER;
                            case "bigint", "int8", "signed" -> Kind.BIGINT;
                            case "decimal", "numeric", "dec", "number" -> Kind.NUMERIC;
                            case "real", "float4" -> Kind.REAL;
                            case "double", "double precision", "float", "float8" -> Kind.DOUBLE;
                            case "varchar",
                                    "text",
                                    "char",
                                    "character",
                                    "character varying",
                                    "char varying",
                                    "nvarchar",
                                    "varchar2",
                                    "string",
                                    "clob",
                                    "_utf8",
                                    "regclass" -> Kind.TEXT;
                            case "date" -> Kind.DATE;
                            case "timestamp", "timestamp without time zone", "datetime" -> Kind.TIMESTAMP;
                            case "timestamptz", "timestamp with time zone" -> Kind.TIMESTAMPTZ;
                            case "time" -> Kind.TIME;
                            case "interval" -> Kind.INTERVAL;
                            case "uuid" -> Kind.UUID;
                            default -> null;
                        })
                .map(DataType::new);
    }

    public static DataType of(SqlType stored) {
        return new DataType(
                switch (stored.kind()) {
                    case DECIMAL -> Kind.NUMERIC;
                    case VARCHAR -> Kind.TEXT;
                    default -> Kind.valueOf(stored.kind().name());
                },
                stored.precision(),
                stored.scale(),
                List.of());
    }

    public static DataType rowOf(List<DataType> fields) {
        return new DataType(Kind.ROW, 0, 0, fields);
    }

    /** The type under which a table or a result holds these values. What has none of its own is text. */
    public SqlType stored() {
        return switch (kind) {
            case NUMERIC -> new SqlType(SqlType.Kind.DECIMAL, precision, scale);
            case REAL -> new SqlType(SqlType.Kind.DOUBLE);
            case UNKNOWN, TEXT, TIME, INTERVAL, ARRAY, ROW, INTERNAL -> new SqlType(SqlType.Kind.VARCHAR);
            default -> new SqlType(SqlType.Kind.valueOf(kind.name()));
        };
    }

    public DataType array() {
        if (kind == Kind.ARRAY) {
            throw Failures.unsupported("an array of more than one dimension");
        }
        return new DataType(Kind.ARRAY, 0, 0, List.of(known()));
    }

    public DataType element() {
        return parts.get(0);
    }

    /** A constant that nothing has given a type is text. */
    public DataType known() {
        return kind == Kind.UNKNOWN ? TEXT : this;
    }

    public DataType unsized() {
        return precision == 0 && parts.isEmpty()
                ? this
                : new DataType(kind, 0, 0, parts.stream().map(DataType::unsized).toList());
    }

    public boolean is(Kind other) {
        return kind == other;
    }

    public boolean isInteger() {
        return kind == Kind.SMALLINT || kind == Kind.INTEGER || kind == Kind.BIGINT;
    }

    public boolean isNumber() {
        return isInteger() || kind == Kind.NUMERIC || isFloat();
    }

    public boolean isFloat() {
        return kind == Kind.REAL || kind == Kind.DOUBLE;
    }

    public boolean hasDate() {
        return kind == Kind.DATE || kind == Kind.TIMESTAMP || kind == Kind.TIMESTAMPTZ;
    }

    /** Whether a {@link Value} can stand for these values, so that tables and rules can hold them. */
    public boolean isStorable() {
        return kind == Kind.TEXT || (kind != Kind.REAL && stored().kind() != SqlType.Kind.VARCHAR);
    }

    /** As PostgreSQL's catalog names it. */
    public String shortName() {
        return switch (kind) {
            case BOOLEAN -> "bool";
            case SMALLINT -> "int2";
            case INTEGER -> "int4";
            case BIGINT -> "int8";
            case REAL -> "float4";
            case DOUBLE -> "float8";
            case TEXT -> precision == 0 ? "text" : "varchar";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
    }

    /** As PostgreSQL names it. */
    @Override
    public String toString() {
        return switch (kind) {
            case ARRAY -> element() + "[]";
            case ROW -> "record";
            case DOUBLE -> "double precision";
            case TIMESTAMP -> "timestamp without time zone";
            case TIMESTAMPTZ -> "timestamp with time zone";
            case TIME -> "time without time zone";
            case TEXT -> precision == 0 ? "text" : "character varying";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
    }
}
