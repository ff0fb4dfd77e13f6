package dev.hornbeam.sql.type;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/**
 * The type of an expression.
 *
 * @param precision the most characters or digits, or 0 for no limit
 * @param scale the digits after the point, for a decimal with a precision
 * @param parts the type of an array's elements, or those of a row's fields
 */
public record DataType(Kind kind, int precision, int scale, List<DataType> parts, Alias alias) {
    /** A type of PostgreSQL's catalog that computes as its kind does, but has its own name and form in a result. */
    public enum Alias {
        NONE,
        OID,
        NAME,
        CHAR,
        /** An array that counts from 0, and is written with spaces. */
        VECTOR,
        /** A row of an array's element, x, and its position, n. */
        ELEMENT
    }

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
        /** Held as its text in hexadecimal, which sorts as it does. */
        BYTEA,
        /** Held as its text, and for JSONB in its one spelling. */
        JSON,
        JSONB,
        /** These four are held as an {@link ObjectRef}. */
        REGCLASS,
        REGTYPE,
        REGNAMESPACE,
        REGPROC,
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

    public static final DataType BYTEA = new DataType(Kind.BYTEA);
    public static final DataType JSON = new DataType(Kind.JSON);
    public static final DataType OID = BIGINT.as(Alias.OID);

    public DataType(Kind kind) {
        this(kind, 0, 0, List.of());
    }

    public DataType(Kind kind, int precision, int scale, List<DataType> parts) {
        this(kind, precision, scale, parts, Alias.NONE);
    }

    public DataType as(Alias other) {
        return new DataType(kind, precision, scale, parts, other);
    }

    /** The type that a name stands for, without sizes. */
    public static Optional<DataType> named(String name) {
        return switch (name) {
            case "oid" -> Optional.of(OID);
            case "name" -> Optional.of(TEXT.as(Alias.NAME));
            case "\"char\"" -> Optional.of(TEXT.as(Alias.CHAR));
            case "int2vector" -> Optional.of(SMALLINT.array().as(Alias.VECTOR));
            case "oidvector" -> Optional.of(OID.array().as(Alias.VECTOR));
            default -> plain(name);
        };
    }

    private static Optional<DataType> plain(String name) {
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
                                    "bpchar" -> Kind.TEXT;
                            case "date" -> Kind.DATE;
                            case "timestamp", "timestamp without time zone", "datetime" -> Kind.TIMESTAMP;
                            case "timestamptz", "timestamp with time zone" -> Kind.TIMESTAMPTZ;
                            case "time", "time without time zone" -> Kind.TIME;
                            case "bytea", "varbinary", "binary" -> Kind.BYTEA;
                            case "json", "jsonb", "regclass", "regtype", "regnamespace", "regproc" ->
                                Kind.valueOf(Texts.upper(name));
                            case "interval" -> Kind.INTERVAL;
                            case "uuid" -> Kind.UUID;
                            default -> null;
                        })
                .map(DataType::new);
    }

    public static DataType of(SqlType stored) {
        DataType plain = new DataType(
                switch (stored.kind()) {
                    case DECIMAL -> Kind.NUMERIC;
                    case VARCHAR -> Kind.TEXT;
                    default -> Kind.valueOf(stored.kind().name());
                },
                stored.precision(),
                stored.scale(),
                List.of());
        return stored.array() ? plain.array() : plain;
    }

    public static DataType rowOf(List<DataType> fields) {
        return new DataType(Kind.ROW, 0, 0, fields);
    }

    /** The type of a table's column for these values. What no column can hold is text. */
    public SqlType column() {
        return switch (kind) {
            case REAL, TIME, INTERVAL, BYTEA, JSON, JSONB -> new SqlType(SqlType.Kind.valueOf(kind.name()));
            case TEXT -> new SqlType(SqlType.Kind.VARCHAR, precision, 0);
            case ARRAY -> {
                SqlType each = element().column();
                yield new SqlType(
                        each.kind(), each.precision(), each.scale(), !element().is(Kind.ROW));
            }
            default -> stored();
        };
    }

    /** The type under which a view or a result holds these values. What has none of its own is text. */
    public SqlType stored() {
        return switch (kind) {
            case NUMERIC -> new SqlType(SqlType.Kind.DECIMAL, precision, scale);
            case REAL -> new SqlType(SqlType.Kind.DOUBLE);
            case BOOLEAN, SMALLINT, INTEGER, BIGINT, DOUBLE, DATE, TIMESTAMP, TIMESTAMPTZ, UUID ->
                new SqlType(SqlType.Kind.valueOf(kind.name()));
            default -> new SqlType(SqlType.Kind.VARCHAR);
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
        return precision == 0 && parts.isEmpty() && alias == Alias.NONE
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

    public boolean isObjectRef() {
        return kind.compareTo(Kind.REGCLASS) >= 0 && kind.compareTo(Kind.REGPROC) <= 0;
    }

    /** Whether the functions of text would mean something else for it, so that it is never taken for its text unasked. */
    public boolean isUnlikeText() {
        return kind == Kind.BYTEA || kind == Kind.JSON || kind == Kind.JSONB;
    }

    public boolean isTimestamp() {
        return is(Kind.TIMESTAMP) || is(Kind.TIMESTAMPTZ);
    }

    public boolean hasDate() {
        return kind == Kind.DATE || kind == Kind.TIMESTAMP || kind == Kind.TIMESTAMPTZ;
    }

    /** Whether a {@link Value} can stand for these values, so that tables and rules can hold them. */
    public boolean isStorable() {
        return kind == Kind.TEXT || (kind != Kind.REAL && stored().kind() != SqlType.Kind.VARCHAR);
    }

    /** As PostgreSQL names it. */
    @Override
    public String toString() {
        if (alias != Alias.NONE && parts.isEmpty()) {
            return alias == Alias.CHAR ? "\"char\"" : alias.name().toLowerCase(Locale.ROOT);
        } else if (alias == Alias.VECTOR) {
            return element().equals(OID) ? "oidvector" : "int2vector";
        }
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
