package dev.hornbeam.database.sql;

import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The spellings of SQL types. */
final class TypeNames {
    private static final int MAX_DECIMAL_DIGITS = 100;

    private TypeNames() {}

    /** {@code values} are the types of what an SQLite column holds, which overrule its declaration. */
    static SqlType read(Tokens type, Definitions.Style style, Set<Type> values, String column) {
        Span place = type.place();
        List<String> words = new ArrayList<>();
        List<Integer> sizes = new ArrayList<>();
        while (!type.atEnd()) {
            SqlToken token = type.next();
            if (token.text().matches("[0-9]{1,9}")) {
                sizes.add(Integer.valueOf(token.text()));
            } else if (!token.is("(") && !token.is(")") && !token.is(",")) {
                words.add(token.name());
            }
        }
        String name = String.join(" ", words);
        Kind kind = kindOf(name);
        if (style.dialect() == Definitions.Dialect.SQLITE) {
            return new SqlType(forSqlite(kind, values));
        } else if (kind == null && style.dialect() == Definitions.Dialect.OWN) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    name.isEmpty() ? column + " needs a type" : "the type " + name + " is not supported",
                    "use BOOLEAN, SMALLINT, INTEGER, BIGINT, DECIMAL, DOUBLE, VARCHAR, TEXT, DATE or TIMESTAMP");
        } else if (kind == null) {
            style.notes().accept(column + " has the type " + name + ", and is kept as text");
            return new SqlType(Kind.VARCHAR);
        } else if (sizes.isEmpty() || (kind != Kind.VARCHAR && kind != Kind.DECIMAL)) {
            return new SqlType(kind);
        }
        int scale = kind == Kind.DECIMAL && sizes.size() > 1 ? sizes.get(1) : 0;
        if (sizes.get(0) == 0 || scale > sizes.get(0) || (kind == Kind.DECIMAL && sizes.get(0) > MAX_DECIMAL_DIGITS)) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    "this size is out of range",
                    "a decimal has 1 to " + MAX_DECIMAL_DIGITS + " digits; leave the size out for no limit");
        }
        return new SqlType(kind, sizes.get(0), scale);
    }

    private static Kind forSqlite(@Nullable Kind declared, Set<Type> values) {
        if (declared == Kind.VARCHAR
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

    private static @Nullable Kind kindOf(String name) {
        return switch (name) {
            case "boolean", "bool" -> Kind.BOOLEAN;
            case "smallint", "tinyint", "int2" -> Kind.SMALLINT;
            case "integer", "int", "int4", "mediumint" -> Kind.INTEGER;
            case "bigint", "int8" -> Kind.BIGINT;
            case "decimal", "numeric", "dec", "number" -> Kind.DECIMAL;
            case "double", "double precision", "float", "real", "float4", "float8" -> Kind.DOUBLE;
            case "varchar",
                    "text",
                    "char",
                    "character",
                    "character varying",
                    "nvarchar",
                    "varchar2",
                    "string",
                    "clob" -> Kind.VARCHAR;
            case "date" -> Kind.DATE;
            case "timestamp", "timestamp without time zone", "datetime" -> Kind.TIMESTAMP;
            default -> null;
        };
    }
}
