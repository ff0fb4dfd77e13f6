package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.sql.text.SqlText;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.sql.validate.SqlConformanceEnum;
import org.apache.calcite.sql.validate.SqlDelegatingConformance;
import org.jspecify.annotations.Nullable;

/** Parses a query with Calcite. The standard reserves hundreds of words, such as value and year; here they may be names. */
final class SqlParsing {
    static final SqlConformance CONFORMANCE = new SqlDelegatingConformance(SqlConformanceEnum.LENIENT) {
        @Override
        public boolean checkedArithmetic() {
            return true;
        }
    };

    private static final SqlParser.Config CONFIG = SqlParser.config()
            .withUnquotedCasing(Casing.UNCHANGED)
            .withCaseSensitive(false)
            .withConformance(CONFORMANCE)
            .withIdentifierMaxLength(256);

    /** The words that give a query its shape, and are never taken for names. */
    private static final Set<String> STRUCTURAL = Set.of(
            "select",
            "from",
            "where",
            "group",
            "by",
            "having",
            "order",
            "limit",
            "offset",
            "fetch",
            "union",
            "intersect",
            "except",
            "all",
            "distinct",
            "join",
            "inner",
            "outer",
            "left",
            "right",
            "full",
            "cross",
            "natural",
            "on",
            "using",
            "as",
            "and",
            "or",
            "not",
            "in",
            "is",
            "null",
            "like",
            "between",
            "exists",
            "case",
            "when",
            "then",
            "else",
            "end",
            "with",
            "recursive",
            "values",
            "true",
            "false",
            "cast",
            "table",
            "into");

    /** Calcite would take these for functions that tell of the host. */
    private static final Set<String> ALWAYS_NAMES =
            Set.of("user", "current_user", "session_user", "system_user", "current_path", "current_role");

    private static final int MAX_QUOTINGS = 500;

    /** A query, and the text that its positions refer to. */
    record Parsed(SqlNode query, SqlText text) {}

    private SqlParsing() {}

    static Parsed parse(List<SqlToken> written) {
        List<SqlToken> tokens = new ArrayList<>(written);
        tokens.replaceAll(
                token -> ALWAYS_NAMES.contains(token.word()) ? SqlToken.quoting(token.text(), token.span()) : token);
        Attempt attempt = new Attempt(tokens);
        for (int quoted = 0; attempt.query == null; quoted++) {
            Attempt best = attempt;
            for (int i = Math.max(0, attempt.reached - 1);
                    i < Math.min(tokens.size(), attempt.reached + 4) && quoted < MAX_QUOTINGS;
                    i++) {
                SqlToken token = attempt.text.tokens().get(i);
                if (!token.word().isEmpty() && !STRUCTURAL.contains(token.word()) && isReserved(token)) {
                    List<SqlToken> changed = new ArrayList<>(attempt.text.tokens());
                    changed.set(i, SqlToken.quoting(token.text(), token.span()));
                    Attempt other = new Attempt(changed);
                    best = other.reached > best.reached ? other : best;
                }
            }
            if (best == attempt) {
                throw attempt.error();
            }
            attempt = best;
        }
        if (!attempt.query.isA(SqlKind.QUERY)) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    new Tokens(tokens).place(),
                    "this statement is not supported",
                    "docs/sql.md lists the statements that there are");
        }
        return new Parsed(attempt.query, attempt.text);
    }

    private static boolean isReserved(SqlToken token) {
        return SqlParser.create("", CONFIG)
                .getMetadata()
                .isReservedWord(token.text().toUpperCase(Locale.ROOT));
    }

    private static final class Attempt {
        final SqlText text;

        @Nullable
        SqlNode query;

        /** The token at which parsing stopped. */
        int reached = Integer.MAX_VALUE;

        private String complaint = "";

        Attempt(List<SqlToken> tokens) {
            text = new SqlText(tokens);
            try {
                query = SqlParser.create(text.text(), CONFIG).parseStmt();
            } catch (SqlParseException failure) {
                if (failure.getCause() instanceof StackOverflowError overflow) {
                    throw overflow;
                }
                SqlParserPos position = failure.getPos();
                reached = position == null ? 0 : text.tokenAt(position.getLineNum(), position.getColumnNum());
                complaint = String.valueOf(failure.getMessage())
                        .lines()
                        .findFirst()
                        .orElse("")
                        .replaceAll("\\s*(at|near) line \\d+, column \\d+\\.?", "");
            }
        }

        InputException error() {
            Tokens rest = new Tokens(text.tokens()
                    .subList(
                            Math.min(reached, text.tokens().size()),
                            text.tokens().size()));
            String message = complaint.contains("<EOF>")
                    ? "the statement ends too early"
                    : "syntax error: " + complaint.replace("Encountered", "did not expect");
            return new InputException(
                    Code.SYNTAX,
                    rest.place(),
                    message,
                    "check the SQL here; a name that is also a keyword goes in double quotes");
        }
    }
}
