package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The spellings of SQL types. */
final class TypeNames {
    private static final int MAX_DECIMAL_DIGITS = 100;

    private static final Map<String, String> SERIALS = Map.of(
            "smallserial",
            "int2",
            "serial2",
            "int2",
            "serial",
            "int4",
            "serial4",
            "int4",
            "bigserial",
            "int8",
            "serial8",
            "int8");

    private TypeNames() {}

    /** {@code values} are the types of what an SQLite column holds, which overrule its declaration. */
    static SqlType read(Tokens type, Definitions.Style style, Dialect dialect, Set<Type> values, String column) {
        Span place = type.place();
        List<String> words = new ArrayList<>();
        List<Integer> sizes = new ArrayList<>();
        boolean array = false;
        while (!type.atEnd()) {
            SqlToken token = type.next();
            if (style.origin() == Definitions.Origin.OWN && (token.is("[") || token.is("array"))) {
                type.until(rest -> false);
                array = true;
            } else if (token.text().matches("[0-9]{1,9}")) {
                sizes.add(Integer.valueOf(token.text()));
            } else if (!token.is("(") && !token.is(")") && !token.is(",")) {
                words.add(token.name());
            }
        }
        String name = String.join(" ", words);
        Kind kind = kindOf(name, style, dialect);
        if (style.origin() == Definitions.Origin.SQLITE) {
            return new SqlType(forSqlite(kind, values));
        } else if (kind == null && style.origin() == Definitions.Origin.OWN) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    name.isEmpty() ? column + " needs a type" : "the type " + name + " is not supported",
                    "use BOOLEAN, SMALLINT, INTEGER, BIGINT, DECIMAL, DOUBLE, VARCHAR, TEXT, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL, UUID, BYTEA, JSON or JSONB");
        } else if (kind == null) {
            style.notes().accept(column + " has the type " + name + ", and is kept as text");
            return new SqlType(Kind.VARCHAR);
        } else if (sizes.isEmpty() || (kind != Kind.VARCHAR && kind != Kind.DECIMAL)) {
            return new SqlType(kind, 0, 0, array);
        }
        int scale = kind == Kind.DECIMAL && sizes.size() > 1 ? sizes.get(1) : 0;
        if (sizes.get(0) == 0 || scale > sizes.get(0) || (kind == Kind.DECIMAL && sizes.get(0) > MAX_DECIMAL_DIGITS)) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    "this size is out of range",
                    "a decimal has 1 to " + MAX_DECIMAL_DIGITS + " digits; leave the size out for no limit");
        }
        return new SqlType(kind, sizes.get(0), scale, array);
    }

    private static Kind forSqlite(@Nullable Kind declared, Set<Type> values) {
        if (declared == Kind.VARCHAR
                || declared == Kind.UUID
                || declared == Kind.TIMESTAMPTZ
                || (values.contains(Type.TEXT) && declared != Kind.DATE && declared != Kind.TIMESTAMP)) {
            return Kind.VARCHAR;
        } else if (declared == Kind.BOOLEAN || declared == Kind.DOUBLE) {
            return declared;
        } else if (values.contains(Type.DECIMAL)) {
            return Kind.DOUBLE;
        } else if (declared == Kind.SMALLINT
                || declared == Kind.INTEGER
                || (values.equals(Set.of(Type.INTEGER)) && declared != Kind.DECIMAL)) {
            return Kind.BIGINT;
        }
        return declared == null || values.size() > 1 ? Kind.VARCHAR : declared;
    }

    static boolean isSerial(Tokens type) {
        return SERIALS.containsKey(type.peek(0).word());
    }

    /** A dump's columns of the opaque types are kept as text. In Hornbeam's own dialect, REAL is DOUBLE PRECISION. */
    private static @Nullable Kind kindOf(String name, Definitions.Style style, Dialect dialect) {
        return DataType.named(SERIALS.getOrDefault(name, name.replaceFirst("^pg_catalog \\. ", "")))
                .filter(type -> !type.isObjectRef() && type.parts().isEmpty())
                .map(type -> type.isFloat() && dialect == Dialect.HORNBEAM ? type.stored() : type.column())
                .filter(type -> !type.isOpaque() || style.origin() == Definitions.Origin.OWN)
                .map(SqlType::kind)
                .orElse(null);
    }
}
