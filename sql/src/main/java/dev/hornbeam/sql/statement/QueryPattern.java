package dev.hornbeam.sql.statement;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A statement with parameters in place of the texts and integers that it compares with, so that statements that differ only in those
 * share a plan. Many clients write their values into the text.
 *
 * <pre>
 * WHERE id = 7 AND name = 'ann'     becomes     WHERE id = $1 AND name = $2
 * </pre>
 */
record QueryPattern(Tokens tokens, Parameters parameters) {
    private static final int MOST_CONSTANTS = 16;
    private static final int LONGEST_INTEGER = 18;

    /** Empty if it has no such constants, or very many. */
    static Optional<QueryPattern> of(Tokens statement) {
        List<SqlToken> tokens = new ArrayList<>(statement.rest());
        List<Value> values = new ArrayList<>();
        for (int i = 1; i < tokens.size() && values.size() <= MOST_CONSTANTS; i++) {
            SqlToken token = tokens.get(i);
            boolean isText = token.kind() == SqlToken.Kind.TEXT;
            if ((isText || isInteger(token))
                    && (tokens.get(i - 1).is("=") || tokens.get(i - 1).is("||"))
                    && endsOperand(statement.peek(i + 1))) {
                values.add(isText ? Value.of(token.unquoted()) : Value.of(Long.parseLong(token.text())));
                tokens.set(i, new SqlToken(SqlToken.Kind.SYMBOL, "$" + values.size(), token.span(), values.size() - 1));
            }
        }
        return values.isEmpty() || values.size() > MOST_CONSTANTS
                ? Optional.empty()
                : Optional.of(new QueryPattern(new Tokens(tokens), Parameters.of(values)));
    }

    private static boolean isInteger(SqlToken token) {
        return token.kind() == SqlToken.Kind.NUMBER
                && token.text().length() <= LONGEST_INTEGER
                && token.text().chars().allMatch(Character::isDigit);
    }

    /** A constant that is computed with stays, since its value can decide a type. */
    private static boolean endsOperand(SqlToken next) {
        return next.kind() == SqlToken.Kind.END
                || next.kind() == SqlToken.Kind.WORD
                || next.is(")")
                || next.is(",")
                || next.is("||");
    }
}
