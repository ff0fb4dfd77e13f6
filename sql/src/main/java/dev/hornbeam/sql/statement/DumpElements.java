package dev.hornbeam.sql.statement;

import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Respells the columns and constraints of another system's table in Hornbeam's own words, and notes what has no counterpart. */
final class DumpElements {
    private DumpElements() {}

    /** Empty for a plain index, which changes no answer. */
    static Optional<Tokens> respell(Tokens element, String table, Definitions.Style style) {
        boolean isMySql = style.origin() == Definitions.Origin.MYSQL;
        if (isMySql && element.peek(0).word().matches("key|index|fulltext|spatial")) {
            style.notes().accept("left out the indexes that are not unique, since a query makes those that it needs");
            element.until(token -> false);
            return Optional.empty();
        } else if (style.origin() == Definitions.Origin.SQLITE && isGenerated(element.fresh())) {
            // Its INSERTs have no place for such a column, so the values after it would land in the wrong ones.
            style.notes()
                    .accept("left out of " + table + ": the generated column "
                            + element.until(token -> false).sql());
            return Optional.empty();
        }
        List<SqlToken> kept = new ArrayList<>();
        while (!element.atEnd()) {
            boolean isFirst = kept.isEmpty();
            if (!isFirst && element.accept("on", "update", "current_timestamp")) {
                skipParentheses(element);
                style.notes().accept("left out of " + table + ": ON UPDATE CURRENT_TIMESTAMP");
            } else if (!isFirst
                    && isMySql
                    && (element.accept("character", "set")
                            || element.accept("charset")
                            || element.accept("collate")
                            || element.accept("comment")
                            || element.accept("using"))) {
                element.next();
            } else if (isMySql
                    && (element.peek(0).is("unique") || element.peek(0).is("foreign"))) {
                kept.add(element.next());
                kept.addAll(element.peek(-1).is("foreign") ? List.of(element.next()) : List.of());
                skipIndexName(element, isFirst || kept.get(0).is("constraint"));
            } else if (element.peek(0).is("current_timestamp")) {
                kept.add(element.next());
                skipParentheses(element);
            } else if (isFirst || !(element.accept("unsigned") || element.accept("zerofill"))) {
                kept.add(element.next());
            }
        }
        return Optional.of(new Tokens(kept));
    }

    private static boolean isGenerated(Tokens element) {
        element.until(token -> token.is("as"));
        return !element.atEnd();
    }

    private static void skipIndexName(Tokens element, boolean isOfTable) {
        if (isOfTable) {
            element.until(token -> token.is("("));
        } else {
            element.accept("key");
        }
    }

    private static void skipParentheses(Tokens element) {
        if (element.peek(0).is("(")) {
            element.parenthesised();
        }
    }

    /** A dump casts its constants, often to a type of its own. */
    static Tokens withoutCastsToOwnTypes(Tokens expression) {
        List<SqlToken> kept = new ArrayList<>();
        for (Tokens rest = expression.fresh(); !rest.atEnd(); ) {
            if (rest.peek(-1).kind() == SqlToken.Kind.TEXT
                    && rest.peek(0).is("::")
                    && (rest.peek(1).is("regclass") || rest.peek(2).is("."))) {
                rest.next();
                rest.qualifiedName();
            } else {
                kept.add(rest.next());
            }
        }
        return new Tokens(kept);
    }
}
