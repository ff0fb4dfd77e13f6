package dev.hornbeam.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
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

    /** {@code values} are one of each type that an SQLite column holds, and overrule its declaration. */
    static SqlType read(Tokens type, Definitions.Style style, Dialect dialect, Map<Type, Value> values, String column) {
        Tokens base = type.atEnd()
                ? null
                : style.domains().get(type.peek(type.rest().size() - 1).name());
        if (base != null && (type.rest().size() == 1 || type.peek(1).is("."))) {
            type.until(token -> false);
            return read(
                    base.fresh(),
                    new Definitions.Style(style.origin(), style.replace(), style.notes(), style.values(), Map.of()),
                    dialect,
                    values,
                    column);
        }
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
            Kind held = forSqlite(kind, values.keySet());
            if (held == Kind.VARCHAR && kind != null && kind != Kind.VARCHAR && !values.isEmpty()) {
                style.notes()
                        .accept(column + " is declared " + name + ", but is text because it holds "
                                + Printer.value(values.getOrDefault(
                                        Type.TEXT, values.values().iterator().next())));
            }
            return new SqlType(held);
        } else if (kind == null && style.origin() == Definitions.Origin.OWN) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    name.isEmpty() ? column + " needs a type" : "the type " + name + " is not supported",
                    "use BOOLEAN, SMALLINT, INTEGER, BIGINT, DECIMAL, DOUBLE, VARCHAR, TEXT, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL, UUID, BYTEA, JSON or JSONB");
        } else if (kind == null) {
            style.notes()
                    .accept(column + " has the type " + name.replaceAll(" ?([.\\[\\]]) ?", "$1")
                            + ", and is kept as text");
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
        boolean isTime = declared == Kind.DATE || declared == Kind.TIMESTAMP;
        if (isTime && Set.of(Type.DATE, Type.TIMESTAMP).containsAll(values)) {
            return values.contains(Type.TIMESTAMP) ? Kind.TIMESTAMP : requireNonNull(declared);
        } else if (declared == Kind.VARCHAR
                || declared == Kind.UUID
                || declared == Kind.TIMESTAMPTZ
                || !Set.of(Type.INTEGER, Type.DECIMAL, Type.BOOLEAN).containsAll(values)) {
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
        String own = style.origin() == Definitions.Origin.OWN ? name : ownName(name, style.origin());
        return DataType.named(SERIALS.getOrDefault(own, own.replaceFirst("^pg_catalog \\. ", "")))
                .filter(type -> !type.isObjectRef() && type.parts().isEmpty())
                .map(type -> type.isFloat() && dialect == Dialect.HORNBEAM ? type.stored() : type.column())
                .filter(type -> !type.isOpaque() || style.origin() == Definitions.Origin.OWN)
                .map(SqlType::kind)
                .orElse(null);
    }

    /** MySQL's integers are taken one size larger, since they may be unsigned. */
    private static String ownName(String name, Definitions.Origin origin) {
        if (name.matches("(tiny|medium)int|year") || (origin == Definitions.Origin.MYSQL && name.equals("smallint"))) {
            return "integer";
        } else if (origin == Definitions.Origin.MYSQL && name.matches("int(eger)?")) {
            return "bigint";
        } else if (name.matches("(tiny|medium|long|n)text|n?clob|n?varchar2|nvarchar|nchar|(enum|set) .*")) {
            return name.matches("(enum|set) .*") ? "text" : "varchar";
        }
        return Map.of("datetime", "timestamp", "datetime2", "timestamp", "number", "decimal")
                .getOrDefault(name, name);
    }
}
