package dev.hornbeam.sql.parse;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.grammar.ParseException;
import dev.hornbeam.sql.grammar.SqlGrammar;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.tree.ParserSupport;
import dev.hornbeam.sql.type.Dialect;
import java.util.List;
import java.util.Set;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlConformanceEnum;

/** A parsed query, write or expression, and the tokens that its positions refer to. */
public record SyntaxTree(SqlNode root, List<SqlToken> tokens) {
    private static final int LONGEST_NAME = 256;
    private static final Set<String> OTHER_STATEMENTS = Set.of(
            "analyze",
            "call",
            "comment",
            "copy",
            "deallocate",
            "declare",
            "describe",
            "do",
            "execute",
            "grant",
            "listen",
            "lock",
            "notify",
            "pragma",
            "prepare",
            "refresh",
            "replace",
            "reset",
            "revoke",
            "set",
            "show",
            "use",
            "vacuum");

    public static SyntaxTree parse(List<SqlToken> tokens, Dialect dialect) {
        SqlGrammar parser = new SqlGrammar(new TokenSource(tokens));
        parser.setUnquotedCasing(dialect == Dialect.POSTGRESQL ? Casing.TO_LOWER : Casing.UNCHANGED);
        parser.setDialect(dialect);
        parser.setQuotedCasing(Casing.UNCHANGED);
        parser.setIdentifierMaxLength(LONGEST_NAME);
        parser.setConformance(SqlConformanceEnum.LENIENT);
        try {
            SqlNode root = parser.AnyQuery();
            if (parser.getToken(1).kind != SqlGrammar.EOF) {
                throw syntaxError(tokens, parser.getToken(1).beginLine, "");
            }
            return new SyntaxTree(root, tokens);
        } catch (ParseException failure) {
            throw syntaxError(tokens, parser.getToken(1).beginLine, "");
        } catch (ParserSupport.Unexpected failure) {
            throw syntaxError(tokens, failure.token, "; expected " + failure.getMessage());
        } catch (CalciteContextException failure) {
            throw syntaxError(
                    tokens,
                    failure.getPosLine(),
                    "; " + requireNonNull(failure.getCause()).getMessage());
        }
    }

    public Span placeOf(SqlNode node) {
        return placeOf(tokens, node.getParserPosition().getLineNum());
    }

    private static Span placeOf(List<SqlToken> tokens, int number) {
        return new Tokens(tokens.subList(Math.max(0, Math.min(number, tokens.size()) - 1), tokens.size())).place();
    }

    private static InputException syntaxError(List<SqlToken> tokens, int number, String detail) {
        Tokens rest = new Tokens(tokens.subList(Math.max(0, Math.min(number - 1, tokens.size())), tokens.size()));
        if (rest.peek(0).is("for") && rest.peek(1).word().matches("update|share|no|key")) {
            return Failures.unsupported("FOR UPDATE or FOR SHARE in a definition")
                    .at(rest.place());
        }
        if (tokens.size() > 1 && OTHER_STATEMENTS.contains(tokens.get(0).word()) && number <= 2) {
            return Failures.unsupported(
                            "the statement " + Texts.upper(tokens.get(0).word()))
                    .at(placeOf(tokens, 1));
        }
        return new InputException(
                Code.SYNTAX,
                placeOf(tokens, number),
                (rest.atEnd()
                                ? "the statement ends too early"
                                : "syntax error: did not expect " + rest.peek(0).text())
                        + detail,
                "check the SQL here; a name that is also a keyword goes in double quotes");
    }
}
