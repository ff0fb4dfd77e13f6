package dev.hornbeam.database.sql.text;

import dev.hornbeam.language.diagnostic.Span;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tokens written out for Calcite, with the way back from a place in that text to what the user wrote. */
public final class SqlText {
    private final List<SqlToken> tokens;
    private final int[] starts;
    private final String text;

    public SqlText(List<SqlToken> tokens) {
        this.tokens = tokens;
        this.starts = new int[tokens.size()];
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < tokens.size(); i++) {
            SqlToken token = tokens.get(i);
            Span before = i == 0 ? null : tokens.get(i - 1).span();
            // Tokens that touched, such as the halves of <=, must go on touching.
            boolean touches = before != null
                    && token.span() != null
                    && before.end() == token.span().start();
            starts[i] = out.append(i == 0 || touches ? "" : " ").length();
            out.append(
                    switch (token.kind()) {
                        case TEXT -> "'" + token.unquoted().replace("'", "''") + "'";
                        case QUOTED_NAME -> SqlToken.quote(token.unquoted());
                        default -> token.text();
                    });
        }
        this.text = out.toString();
    }

    public String text() {
        return text;
    }

    public List<SqlToken> tokens() {
        return tokens;
    }

    /** The index of the token at a line and column of {@link #text}, both counted from 1. */
    public int tokenAt(int line, int column) {
        int offset = 0;
        for (int passed = 1; passed < line; passed++) {
            offset = text.indexOf('\n', offset) + 1;
        }
        int found = Arrays.binarySearch(starts, offset + column - 1);
        return Math.max(0, found >= 0 ? found : -found - 2);
    }

    /** Where the user wrote that token, or the next that they did write. */
    public @Nullable Span placeAt(int line, int column) {
        return tokens.stream()
                .skip(tokenAt(line, column))
                .map(SqlToken::span)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
