package dev.hornbeam.sql.parse;

import dev.hornbeam.sql.grammar.SimpleCharStream;
import dev.hornbeam.sql.grammar.SqlGrammarTokenManager;
import dev.hornbeam.sql.grammar.Token;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Hands the lexer's tokens to the generated parser. Each gets its number for a line, which leads from any node back to the user's text. */
final class TokenSource extends SqlGrammarTokenManager {
    private static final Set<String> OTHER_OPERATORS = Set.of("||", "&", "|", "#", "<<", "@", "->");

    private static final String SYSTEM_SCHEMA = "pg_catalog";

    private final Tokens tokens;
    private int number;

    /** The word before each parenthesis that is open, the innermost first. */
    private final Deque<String> openCalls = new ArrayDeque<>();

    TokenSource(List<SqlToken> tokens) {
        super(new SimpleCharStream(new StringReader(""), 1, 1, 1));
        this.tokens = new Tokens(tokens);
    }

    @Override
    public Token getNextToken() {
        // psql writes an operator as OPERATOR(pg_catalog.~), so that no user's can stand in for it.
        boolean isQualified = tokens.peek(number).is("operator")
                && tokens.peek(number + 2).is(SYSTEM_SCHEMA)
                && tokens.peek(number + 5).is(")");
        number += isQualified ? 4 : 0;
        SqlToken written = tokens.peek(number);
        Token token = new Token();
        token.image = written.text();
        token.beginLine = number + 1;
        token.endLine = number + 1;
        token.beginColumn = 1;
        token.endColumn = 1;
        switch (written.kind()) {
            case WORD ->
                token.kind = Keywords.ofWord(
                        tokens.peek(number - 1),
                        written,
                        tokens.peek(number + 1),
                        Objects.toString(openCalls.peek(), ""));
            case QUOTED_NAME -> {
                token.kind = QUOTED_IDENTIFIER;
                token.image = SqlToken.quote(written.unquoted());
            }
            case TEXT -> {
                token.kind = QUOTED_STRING;
                token.image = "'" + written.unquoted().replace("'", "''") + "'";
            }
            case NUMBER -> token.kind = UNSIGNED_INTEGER_LITERAL;
            case SYMBOL -> symbol(written, token);
            case UNCLOSED, END -> token.kind = EOF;
        }
        if (startsSignedInterval(number)) {
            token.kind = INTERVAL;
        } else if (written.is("(")) {
            openCalls.push(tokens.peek(number - 1).word());
        } else if (written.is(")")) {
            openCalls.poll();
        }
        number += isQualified ? 2 : 1;
        return token;
    }

    /** Only the unit after it tells INTERVAL -3 DAY from a subtraction. */
    private boolean startsSignedInterval(int at) {
        return tokens.peek(at).is("interval")
                && (tokens.peek(at + 1).is("-") || tokens.peek(at + 1).is("+"))
                && tokens.peek(at + 3).word().matches("(year|quarter|month|week|day|hour|minute|second)s?");
    }

    private void symbol(SqlToken written, Token token) {
        if (written.parameter() >= 0) {
            token.kind = HOOK;
            token.image = Integer.toString(written.parameter());
        } else if (written.is("{")) {
            // The escapes of JDBC.
            token.kind = switch (tokens.peek(++number).word()) {
                case "d" -> LBRACE_D;
                case "t" -> LBRACE_T;
                case "ts" -> LBRACE_TS;
                case "fn" -> LBRACE_FN;
                default -> LBRACE;
            };
        } else {
            token.image = written.is("!=") ? "<>" : written.is("==") ? "=" : written.text();
            int kind = Keywords.ofSymbol(token.image);
            token.kind = kind < 0 || OTHER_OPERATORS.contains(token.image) ? OTHER_OPERATOR : kind;
        }
    }
}
