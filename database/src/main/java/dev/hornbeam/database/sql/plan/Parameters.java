package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.sql.text.Literals;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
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
                tokens.add(new SqlToken(
                        SqlToken.Kind.SYMBOL,
                        " CAST(? AS " + typeOf(value).getFullTypeString().replaceAll(" CHARACTER.*| NOT NULL", "")
                                + ") ",
                        token.span(),
                        -1));
                values.add(value);
            }
        }
        return new Parameters(tokens, values);
    }

    static RelDataType typeOf(Value value) {
        boolean small = value instanceof Value.Int integer && integer.number() == (int) integer.number();
        int scale = value instanceof Value.Decimal number
                ? Math.max(0, number.decimal().scale())
                : 0;
        return SqlTypes.of(small ? new SqlType(SqlType.Kind.INTEGER) : SqlType.of(value.type()), scale, false);
    }
}
