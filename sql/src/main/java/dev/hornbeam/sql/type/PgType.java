package dev.hornbeam.sql.type;

import dev.hornbeam.language.function.Texts;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The types as PostgreSQL's catalog and protocol number them. */
public enum PgType {
    BOOL(16, 1000, 1, 'B'),
    BYTEA(17, 1001, -1, 'U'),
    CHAR(18, 1002, 1, 'Z'),
    NAME(19, 1003, 64, 'S'),
    INT8(20, 1016, 8, 'N'),
    INT2(21, 1005, 2, 'N'),
    INT2VECTOR(22, 1006, -1, 'A'),
    INT4(23, 1007, 4, 'N'),
    REGPROC(24, 1008, 4, 'N'),
    TEXT(25, 1009, -1, 'S'),
    OID(26, 1028, 4, 'N'),
    OIDVECTOR(30, 1013, -1, 'A'),
    JSON(114, 199, -1, 'U'),
    FLOAT4(700, 1021, 4, 'N'),
    FLOAT8(701, 1022, 8, 'N'),
    BPCHAR(1042, 1014, -1, 'S'),
    VARCHAR(1043, 1015, -1, 'S'),
    DATE(1082, 1182, 4, 'D'),
    TIME(1083, 1183, 8, 'D'),
    TIMESTAMP(1114, 1115, 8, 'D'),
    TIMESTAMPTZ(1184, 1185, 8, 'D'),
    INTERVAL(1186, 1187, 16, 'T'),
    NUMERIC(1700, 1231, -1, 'N'),
    REGCLASS(2205, 2210, 4, 'N'),
    REGTYPE(2206, 2211, 4, 'N'),
    RECORD(2249, 2287, -1, 'P'),
    UUID(2950, 2951, 16, 'U'),
    JSONB(3802, 3807, -1, 'U'),
    REGNAMESPACE(4089, 4090, 4, 'N');

    /** A modifier counts the four bytes that begin a value of any length. */
    private static final int HEADER = 4;

    public final int oid;
    public final int arrayOid;
    /** In bytes, or -1 if that varies. */
    public final int length;

    public final char category;

    PgType(int oid, int arrayOid, int length, char category) {
        this.oid = oid;
        this.arrayOid = arrayOid;
        this.length = length;
        this.category = category;
    }

    /** That of a type, or of an array's elements. */
    public static PgType of(DataType type) {
        if (type.alias() == DataType.Alias.VECTOR) {
            return type.element().equals(DataType.OID) ? OIDVECTOR : INT2VECTOR;
        }
        return switch (type.kind()) {
            case ARRAY -> of(type.element());
            case BOOLEAN -> BOOL;
            case SMALLINT -> INT2;
            case INTEGER -> INT4;
            case BIGINT -> type.alias() == DataType.Alias.OID ? OID : INT8;
            case REAL -> FLOAT4;
            case DOUBLE -> FLOAT8;
            case TEXT, UNKNOWN, INTERNAL ->
                type.alias() == DataType.Alias.NAME
                        ? NAME
                        : type.alias() == DataType.Alias.CHAR ? CHAR : type.precision() > 0 ? VARCHAR : TEXT;
            case ROW -> RECORD;
            default -> valueOf(type.kind().name());
        };
    }

    public static int oidOf(DataType type) {
        return isArray(type) ? of(type).arrayOid : of(type).oid;
    }

    public static int lengthOf(DataType type) {
        return isArray(type) ? -1 : of(type).length;
    }

    /** For any spelling of a type. */
    public static Optional<Integer> oidNamed(String spelling) {
        String name = Texts.lower(spelling).replaceAll("\\s*\\([0-9, ]*\\)", "");
        String element = name.replaceAll("^_|\\[]$", "");
        return Arrays.stream(values())
                .filter(type -> type.id().equals(element)
                        || format(type.oid, -1).orElseThrow().equals(element))
                .findFirst()
                .or(() -> DataType.named(element).map(PgType::of))
                .map(type -> element.equals(name) ? type.oid : type.arrayOid);
    }

    /** The name in the catalog, such as int4 or _text. */
    public static String nameOf(DataType type) {
        return (isArray(type) ? "_" : "") + of(type).id();
    }

    private static boolean isArray(DataType type) {
        return type.is(DataType.Kind.ARRAY) && type.alias() != DataType.Alias.VECTOR;
    }

    /** The sizes of a type as one number, or -1 if it has none. */
    public static int modifierOf(DataType type) {
        return type.is(DataType.Kind.ARRAY)
                ? modifierOf(type.element())
                : type.precision() == 0
                        ? -1
                        : HEADER + (type.isNumber() ? (type.precision() << 16) | type.scale() : type.precision());
    }

    /** The one with this oid, for itself or for its arrays. */
    public static Optional<PgType> find(long oid) {
        return Arrays.stream(values())
                .filter(type -> type.oid == oid || type.arrayOid == oid)
                .findFirst();
    }

    /** Empty for an oid that is not known, and for a record, whose fields it does not tell. */
    public static Optional<DataType> typeOf(long oid) {
        return find(oid).flatMap(found -> found.plain().map(type -> found.oid == oid ? type : type.array()));
    }

    /** As format_type spells it. */
    public static Optional<String> format(long oid, int modifier) {
        int size = modifier - HEADER;
        return find(oid)
                .map(type -> switch (type) {
                            case BPCHAR -> "character";
                            case VARCHAR -> "character varying";
                            default -> type.plain().map(DataType::toString).orElse(type.id());
                        }
                        + (size < 0
                                ? ""
                                : type == NUMERIC ? "(" + (size >> 16) + "," + (size & 0xFFFF) + ")" : "(" + size + ")")
                        + (type.oid == oid ? "" : "[]"));
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    private Optional<DataType> plain() {
        return DataType.named(this == CHAR ? "\"char\"" : id());
    }
}
