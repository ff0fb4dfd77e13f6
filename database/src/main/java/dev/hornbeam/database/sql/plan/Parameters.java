package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.sql.text.Literals;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataType;

/**
 * A query with each {@code ?} cast to the type of its value. Calcite cannot infer a type for every place where one may
 * stand, and this way it need not. Each pattern of types gets a plan of its own.
 */
record Parameters(List<SqlToken> tokens, List<Value> values) {
    private static final Set<String> COUNT_WORDS = Set.of("limit", "offset", "first", "next");

    /** Calcite's types are slow to look up, and most parameters have one of these. */
    private static final Form TEXT = Form.of(SqlType.of(Type.TEXT), 0);

    private static final Form SMALL_INTEGER = Form.of(new SqlType(SqlType.Kind.INTEGER), 0);

    /** A parameter's type, and the SQL that gives it that type. */
    private record Form(RelDataType type, String cast) {
        static Form of(SqlType kind, int scale) {
            RelDataType type = SqlTypes.of(kind, scale, false);
            return new Form(
                    type, " CAST(? AS " + type.getFullTypeString().replaceAll(" CHARACTER.*| NOT NULL", "") + ") ");
        }
    }

    static Parameters bind(List<SqlToken> written, List<Value> given) {
        List<SqlToken> tokens = new ArrayList<>();
        List<Value> values = new ArrayList<>();
        for (SqlToken token : written) {
            if (token.parameter() < 0) {
                tokens.add(token);
                continue;
            }
            Value value = Literals.of(new Tokens(List.of(token)), given).orElseThrow();
            boolean isCount = !tokens.isEmpty()
                    && COUNT_WORDS.contains(tokens.get(tokens.size() - 1).word());
            if (value.isNull() || (isCount && value instanceof Value.Int)) {
                tokens.add(new SqlToken(
                        value.isNull() ? SqlToken.Kind.WORD : SqlToken.Kind.NUMBER, value.toString(), null, -1));
            } else {
                // The text is only ever written out, so one token will do for all of it.
                tokens.add(new SqlToken(SqlToken.Kind.SYMBOL, formOf(value).cast(), token.span(), -1));
                values.add(value);
            }
        }
        return new Parameters(tokens, values);
    }

    static RelDataType typeOf(Value value) {
        return formOf(value).type();
    }

    private static Form formOf(Value value) {
        if (value instanceof Value.Text) {
            return TEXT;
        }
        if (value instanceof Value.Int integer && integer.number() == (int) integer.number()) {
            return SMALL_INTEGER;
        }
        return Form.of(
                SqlType.of(value.type()),
                value instanceof Value.Decimal number
                        ? Math.max(0, number.decimal().scale())
                        : 0);
    }
}
