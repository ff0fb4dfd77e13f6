package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.sql.text.SqlText;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.runtime.CalciteContextException;
import org.jspecify.annotations.Nullable;

/** Turns what Calcite throws into diagnostics. */
public final class SqlErrors {
    private static final Pattern MISSING = Pattern.compile("(Object|Table|Column) '([^']*)' not found.*");
    private static final int LONGEST_MESSAGE = 300;

    private SqlErrors() {}

    static HornbeamException whilePlanning(Throwable failure, SqlText text, Set<String> tables) {

        CalciteContextException placed = find(failure, CalciteContextException.class);
        if (placed == null || find(failure, HornbeamException.class) != null) {
            return classify(
                    failure,
                    Code.NOT_SUPPORTED,
                    "this query cannot be planned: ",
                    "write it another way, or add casts where types differ");
        }
        Span place = text.placeAt(placed.getPosLine(), placed.getPosColumn());
        String message = firstLine(placed.getCause() != null ? placed.getCause() : placed);
        Matcher missing = MISSING.matcher(message);
        if (!missing.matches()) {
            return new InputException(Code.SQL_ERROR, place, message, "docs/sql.md describes the dialect");
        } else if (missing.group(1).equals("Column")) {
            return new InputException(
                    Code.UNKNOWN_COLUMN,
                    place,
                    message,
                    "check its spelling, and that its table is in FROM; text goes in single quotes");
        }
        String name = missing.group(2);
        boolean mayNeedRecursive =
                new Tokens(text.tokens()).contains("with") && !new Tokens(text.tokens()).contains("recursive");
        String otherwise =
                mayNeedRecursive ? "a WITH query can read itself only under WITH RECURSIVE" : "load or create it first";
        return new InputException(
                Code.UNKNOWN_TABLE,
                place,
                "there is no table or derived relation called " + name,
                mayNeedRecursive ? otherwise : Spelling.suggest(name, tables, otherwise));
    }

    public static HornbeamException whileRunning(Throwable failure) {
        return classify(
                failure,
                Code.BAD_DATA,
                "a value could not be computed: ",
                "check the casts, and the arguments of functions");
    }

    private static HornbeamException classify(Throwable failure, Code otherwise, String prefix, String remedy) {
        HornbeamException own = find(failure, HornbeamException.class);
        ArithmeticException arithmetic = find(failure, ArithmeticException.class);
        if (own != null) {
            return own;
        } else if (find(failure, OutOfMemoryError.class) != null) {
            return Budget.outOfMemory();
        } else if (find(failure, StackOverflowError.class) != null) {
            return new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    "this statement is too deeply nested to plan",
                    "split it up, or put long lists of values in a table");
        } else if (arithmetic != null && arithmetic.getMessage() == null) {
            // In a hot loop the JVM throws a bare exception, which does not say which it was.
            return new InputException(
                    Code.DIVISION_BY_ZERO,
                    "division by zero, or numeric overflow",
                    "guard the divisor with NULLIF or CASE, or cast an operand to BIGINT or DECIMAL");
        } else if (arithmetic != null && firstLine(arithmetic).matches("(?i).*(by zero|undefined).*")) {
            return new InputException(
                    Code.DIVISION_BY_ZERO, "division by zero", "guard the divisor with NULLIF or CASE");
        } else if (arithmetic != null) {
            return new InputException(
                    Code.OVERFLOW,
                    "numeric overflow: " + firstLine(arithmetic),
                    "cast an operand to BIGINT or DECIMAL");
        }
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return new InputException(otherwise, prefix + firstLine(root), remedy);
    }

    private static <T extends Throwable> @Nullable T find(Throwable failure, Class<T> kind) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (kind.isInstance(cause)) {
                return kind.cast(cause);
            }
        }
        return null;
    }

    private static String firstLine(Throwable failure) {
        String line = Objects.requireNonNullElse(
                        failure.getMessage(), failure.getClass().getSimpleName())
                .lines()
                .findFirst()
                .orElse("");
        return line.substring(0, Math.min(line.length(), LONGEST_MESSAGE));
    }
}
