package dev.hornbeam.sql.parse;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.grammar.SqlGrammar;
import dev.hornbeam.sql.grammar.SqlGrammarConstants;
import dev.hornbeam.sql.text.SqlToken;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Tells keywords from names. The standard reserves hundreds of words, such as value and year; here most are keywords only beside certain others. */
final class Keywords {
    private static final Map<String, Integer> KINDS = kinds();

    /** The words that give a query its shape. */
    private static final Set<String> RESERVED = words("""
            select from where group by having order limit offset fetch union intersect except all distinct join inner outer
            left right full cross natural on using as and or not in is null like between exists case when then else end with
            recursive values true false cast table into""");

    private static final Set<String> NON_RESERVED = words(Texts.lower(String.join(" ", SqlGrammar.NON_RESERVED)));

    /** Calcite has productions for these that PostgreSQL's functions and names do not fit. */
    private static final Set<String> NEVER = words("""
            array_agg array_concat_agg group_concat string_agg date_trunc date_diff datediff datepart date_part first last
            final map session hop tumble
            percentile_cont percentile_disc""");

    private static final Set<String> BEFORE_PARENTHESIS = words("""
            any some extract position substring trim overlay floor ceil ceiling rollup cube row array filter lateral json_value json_query json_exists
            json_object json_array json_objectagg json_arrayagg""");

    /** These carry on a statement after a value or a table, where any other word would be its alias. */
    private static final Set<String> AFTER_OPERAND = words("over window qualify set for collate minus returning to");

    private static final Set<String> ENDS_OF_ITEMS = words(", ) from where join on group order limit union");
    private static final Set<String> RESERVED_OPERANDS = words("null true false end ) ] * }");

    private Keywords() {}

    /** The grammar's number for a symbol, or -1. */
    static int ofSymbol(String symbol) {
        return KINDS.getOrDefault(symbol, -1);
    }

    /** {@code call} is the word before the parentheses that the token stands in. */
    static int ofWord(SqlToken before, SqlToken token, SqlToken after, String call) {
        String word = token.word();
        if (before.is(".") || after.is(".") || !isKeyword(before, word, after, call)) {
            return SqlGrammarConstants.IDENTIFIER;
        }
        // Outside its JSON functions, RETURNING is to Calcite no more than a name, which could be an alias.
        return word.equals("returning") && !call.matches("json_value|json_query") && followsOperand(before, after)
                ? SqlGrammarConstants.RETURN
                : KINDS.getOrDefault(word, SqlGrammarConstants.IDENTIFIER);
    }

    private static boolean isKeyword(SqlToken before, String word, SqlToken after, String call) {
        if (before.is("as") && (endsItem(after) || after.is("as"))) {
            return false;
        } else if (RESERVED.contains(word) || NON_RESERVED.contains(word)) {
            return !NEVER.contains(word)
                    || (word.equals("map") && after.is("["))
                    || (before.is("nulls") && word.matches("first|last"));
        } else if (BEFORE_PARENTHESIS.contains(word) && after.is("(")) {
            return true;
        } else if (AFTER_OPERAND.contains(word)) {
            return followsOperand(before, after);
        }
        return switch (word) {
            case "array" ->
                after.is("[")
                        || before.is("empty")
                        || before.is("with")
                        || before.is("without")
                        || before.word().endsWith("conditional");
            case "unknown" -> call.equals("json_exists") && after.is("on");
            case "within" -> before.is(")") && after.is("group");
            case "similar" -> after.is("to");
            case "multiset" -> after.is("[") || after.is("(");
            case "convert" -> after.is("(") && !before.is("fn");
            case "partition" -> after.is("by");
            case "grouping" -> after.is("sets");
            case "at" -> after.is("time");
            case "insert", "merge" -> after.is("into");
            case "delete" ->
                after.is("from") && (before.kind() == SqlToken.Kind.END || before.is("(") || before.is(")"));
            case "update" ->
                after.isName()
                        && (before.kind() == SqlToken.Kind.END || before.is("(") || before.is(")") || before.is("do"))
                        && !endsItem(after);
            case "lateral" -> after.isName() && !endsItem(after);
            case "both", "leading", "trailing" ->
                before.is("(") && (after.kind() != SqlToken.Kind.SYMBOL || after.is("(") || after.parameter() >= 0);
            case "interval" ->
                after.kind() == SqlToken.Kind.TEXT
                        || after.kind() == SqlToken.Kind.NUMBER
                        || after.parameter() >= 0
                        || after.is("(")
                        || (after.isName()
                                && !RESERVED.contains(after.word())
                                && !after.word().matches("asc|desc|nulls"));
            case "default" ->
                ((before.is("(") || before.is(",") || before.is("="))
                                && (endsItem(after) || after.is("returning") || after.is("when")))
                        || after.kind() == SqlToken.Kind.TEXT
                        || after.kind() == SqlToken.Kind.NUMBER
                        || after.is("values");
            case "empty" -> before.is("on") || after.is("array") || after.is("object");
            case "value" ->
                followsOperand(before, after)
                        && !after.is("as")
                        && (after.kind() != SqlToken.Kind.SYMBOL || after.is("(") || after.parameter() >= 0)
                        && (!RESERVED.contains(after.word()) || after.word().matches("null|true|false|case|cast"))
                        && !before.is("system")
                        && (before.kind() == SqlToken.Kind.TEXT
                                || !after.word().matches("asc|desc|nulls|returning|set|over|window"));
            default -> false;
        };
    }

    private static boolean followsOperand(SqlToken before, SqlToken after) {
        boolean isOperand = (before.kind() == SqlToken.Kind.WORD || before.kind() == SqlToken.Kind.SYMBOL)
                ? before.parameter() >= 0
                        || RESERVED_OPERANDS.contains(Texts.lower(before.text()))
                        || before.is("values")
                        || (before.isName() && !RESERVED.contains(before.word()))
                : before.kind() != SqlToken.Kind.END;
        return isOperand && !endsItem(after) && !after.is("=");
    }

    private static boolean endsItem(SqlToken token) {
        return token.kind() == SqlToken.Kind.END || ENDS_OF_ITEMS.contains(Texts.lower(token.text()));
    }

    private static Set<String> words(String words) {
        return Set.copyOf(Arrays.asList(words.split("\\s+")));
    }

    private static Map<String, Integer> kinds() {
        Map<String, Integer> kinds = new HashMap<>();
        for (int kind = 0; kind < SqlGrammarConstants.tokenImage.length; kind++) {
            String image = SqlGrammarConstants.tokenImage[kind];
            if (image.startsWith("\"")) {
                kinds.putIfAbsent(Texts.lower(image.substring(1, image.length() - 1)), kind);
            }
        }
        return kinds;
    }
}
