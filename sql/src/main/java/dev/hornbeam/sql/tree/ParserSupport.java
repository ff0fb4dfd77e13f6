package dev.hornbeam.sql.tree;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.parser.SqlAbstractParserImpl;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** What the grammar's actions call: to read words that are not keywords, and to build nodes. A position's line is its token's number. */
public abstract class ParserSupport extends SqlAbstractParserImpl {
    /** The parser met something else at the token with this number. */
    public static final class Unexpected extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public final int token;

        Unexpected(int token, String wanted) {
            super(wanted);
            this.token = token;
        }
    }

    private static final Set<String> LITERAL_TYPES = Set.of(
            "date",
            "time",
            "timestamp",
            "timestamptz",
            "datetime",
            "uuid",
            "decimal",
            "numeric",
            "text",
            "varchar",
            "int",
            "integer",
            "bigint",
            "boolean",
            "bool",
            "_utf8",
            "json",
            "jsonb",
            "bytea",
            "name",
            "oid",
            "regclass",
            "x");
    private static final Set<String> UNITS =
            Set.of("year", "quarter", "month", "week", "day", "hour", "minute", "second");

    private static final Set<String> FIRST_WORDS_OF_OPERATORS = Set.of(
            "overlaps",
            "contains",
            "precedes",
            "succeeds",
            "equals",
            "immediately",
            "member",
            "submultiset",
            "multiset");

    protected final List<String> tablesRead = new ArrayList<>();

    private Dialect dialect = Dialect.HORNBEAM;

    public void setDialect(Dialect dialect) {
        this.dialect = dialect;
    }

    /** The text of the next token (1), or of one before or after that. */
    protected abstract String image(int ahead);

    protected abstract int position(int ahead);

    protected abstract void advance();

    protected boolean atAny(String... words) {
        return Arrays.stream(words).anyMatch(image(1)::equalsIgnoreCase);
    }

    protected boolean accept(String... words) {
        for (int i = 0; i < words.length; i++) {
            if (!image(i + 1).equalsIgnoreCase(words[i])) {
                return false;
            }
        }
        for (int i = 0; i < words.length; i++) {
            advance();
        }
        return true;
    }

    protected void acceptAny(String... words) {
        if (atAny(words)) {
            advance();
        }
    }

    /** Reads the first of the phrases that comes next. */
    protected String oneOf(String... phrases) {
        for (String phrase : phrases) {
            if (accept(phrase.split(" "))) {
                return phrase;
            }
        }
        throw unexpected(1, phrases);
    }

    protected String lastWordOf(String... words) {
        return Arrays.stream(words)
                .filter(image(0)::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> unexpected(0, words));
    }

    private Unexpected unexpected(int ahead, String... phrases) {
        return new Unexpected(
                position(ahead), Texts.upper(String.join(" or ", phrases)).replace(" OR ", " or "));
    }

    protected SqlNode required(@Nullable SqlNode expression) {
        if (expression == null) {
            throw new Unexpected(position(1), "an expression");
        }
        return expression;
    }

    protected boolean nullsAreIgnored() {
        return !accept("respect", "nulls") && accept("ignore", "nulls");
    }

    /** The operator of words that comes next, if one does. Its words are not keywords, so they may also be an alias. */
    protected @Nullable String wordOperator() {
        String first = lowerCase(image(1));
        if (!FIRST_WORDS_OF_OPERATORS.contains(first)) {
            return null;
        }
        String phrase = first + " " + lowerCase(image(2));
        if (phrase.matches(
                "member of|submultiset of|immediately (precedes|succeeds)|multiset (union|intersect|except)")) {
            return phrase + (lowerCase(image(3)).matches("all|distinct") ? " " + lowerCase(image(3)) : "");
        }
        return phrase.matches("(overlaps|contains|precedes|succeeds|equals) (\\(|period|date|timestamp|[?0-9]+)")
                        || (first.equals("contains")
                                && image(0).equals(")")
                                && !phrase.matches(".* (,|\\)|from|where|join|on|union|order|group|limit|)"))
                ? first
                : null;
    }

    /** A constant after the name of its type, or after the X of bytes. */
    protected static SqlNode typedLiteral(Form.TypeName type, SqlNode text, SqlParserPos position) {
        return type.name().equals("x")
                ? node(
                        new Form.Cast(
                                node(
                                        new Form.Text("\\x"
                                                + requireNonNull(Form.of(text, Form.Text.class))
                                                        .text()),
                                        position),
                                new Form.TypeName("bytea", List.of(), false)),
                        position)
                : node(new Form.Cast(text, type), position);
    }

    /** Reads the unit of CAST(3 AS INTERVAL DAY), if one comes next. To PostgreSQL that unit means a rounding, so it is left. */
    protected SqlNode cast(SqlNode value, Form.TypeName type, SqlParserPos position) {
        List<String> units =
                dialect == Dialect.HORNBEAM && type.name().equals("interval") ? intervalUnits() : List.of();
        return node(units.isEmpty() ? new Form.Cast(value, type) : new Form.IntervalOf(value, units), position);
    }

    /** CAST with a FORMAT, before the cast itself. */
    protected static SqlNode formatted(SqlNode value, Form.TypeName type, SqlNode template) {
        return call(
                type.name().matches("date|timestamp.*") ? "to_timestamp" : "to_char",
                value.getParserPosition(),
                value,
                template);
    }

    protected boolean atTypedLiteral() {
        return LITERAL_TYPES.contains(lowerCase(image(1)))
                && (image(2).startsWith("'")
                        || (lowerCase(image(2)).matches("with(out)?")
                                && lowerCase(image(3)).matches("time|local")));
    }

    /** At {@code CONVERT(type, value)}, and not {@code CONVERT(value USING charset)}. */
    protected boolean atConversionToType() {
        return atAny("convert")
                && image(2).equals("(")
                && DataType.named(lowerCase(image(3))).isPresent()
                && !image(4).equalsIgnoreCase("using");
    }

    /** Reads the rest of a type whose first word has been read. */
    protected Form.TypeName typeNamed(String first) {
        String name = first.equals("\"char\"") ? first : lowerCase(first).replace("\"", "");
        if (name.equals("pg_catalog") && accept(".")) {
            advance();
            return typeNamed(image(0));
        }
        name += accept("precision") ? " precision" : accept("varying") ? " varying" : "";
        List<Integer> sizes = new ArrayList<>();
        if (accept("(")) {
            do {
                sizes.add(size());
            } while (accept(","));
            oneOf(")");
        }
        if (accept("character", "set")) {
            oneOf("utf8", "\"utf8\"", "\"utf-8\"");
        }
        if (accept("with", "time", "zone") || accept("with", "local", "time", "zone")) {
            name += "tz";
        }
        accept("without", "time", "zone");
        return new Form.TypeName(name, sizes, accept("[", "]") || accept("array"));
    }

    private int size() {
        if (!image(1).matches("[0-9]{1,9}")) {
            throw new Unexpected(position(1), "a size");
        }
        advance();
        return Integer.parseInt(image(0));
    }

    protected List<String> intervalUnits() {
        List<String> units = new ArrayList<>();
        do {
            String unit = lowerCase(image(1)).replaceFirst("s$", "");
            if (!UNITS.contains(unit)) {
                break;
            }
            advance();
            units.add(unit);
            typeNamed(unit);
        } while (units.size() == 1 && accept("to"));
        return units;
    }

    /** The standard writes a difference of times as (a - b) DAY. */
    protected SqlNode inUnits(SqlNode parenthesised) {
        boolean isDifference = parenthesised instanceof SqlCall call
                && call.getOperator().getName().equals("-")
                && call.operandCount() == 2;
        List<String> units = isDifference ? intervalUnits() : List.of();
        return units.isEmpty()
                ? parenthesised
                : call(
                        "difference in " + units.get(units.size() - 1),
                        parenthesised.getParserPosition(),
                        ((SqlCall) parenthesised).getOperandList());
    }

    protected SqlNode read(SqlIdentifier table) {
        if (table.isSimple()) {
            tablesRead.add(lowerCase(table.getSimple()));
        }
        return table;
    }

    protected Set<String> readSince(int first) {
        return Set.copyOf(tablesRead.subList(first, tablesRead.size()));
    }

    public static SqlNode node(Form form, SqlParserPos position) {
        return new FormNode(form, position);
    }

    public static SqlNode call(String operator, SqlParserPos position, SqlNode... operands) {
        return call(operator, position, List.of(operands));
    }

    public static SqlNode call(String operator, SqlParserPos position, List<SqlNode> operands) {
        return new SqlBasicCall(new SqlSpecialOperator(operator, SqlKind.OTHER), operands, position);
    }

    protected static SqlNode chain(String operator, List<SqlNode> parts) {
        return parts.size() == 1 ? parts.get(0) : call(operator, parts.get(0).getParserPosition(), parts);
    }

    protected static SqlNode negatedIf(boolean negated, SqlNode test) {
        if (negated
                && test instanceof SqlCall call
                && call.getOperator().getName().equals("is null")) {
            // A row with some nulls is neither.
            return call("is not null", test.getParserPosition(), call.getOperandList());
        }
        return negated ? call("not", test.getParserPosition(), test) : test;
    }

    protected static SqlNumericLiteral number(String digits, SqlParserPos position) {
        try {
            BigDecimal number = new BigDecimal(digits.length() > 2 * Value.MAX_DIGITS ? "" : digits);
            if (Value.fits(number)) {
                return digits.matches("[0-9]+") || number.scale() > 0
                        ? SqlLiteral.createExactNumeric(number.toPlainString(), position)
                        : SqlLiteral.createApproxNumeric(number.toPlainString(), position);
            }
        } catch (NumberFormatException tooLong) {
            // Reported below.
        }
        throw new Unexpected(position.getLineNum(), "a number of at most " + Value.MAX_DIGITS + " digits");
    }

    /** A minus before a number is part of it, so that the least integer is one. */
    protected static SqlNode signed(String sign, SqlParserPos position, SqlNode operand) {
        return sign.equals("-") && operand instanceof SqlNumericLiteral number
                ? SqlLiteral.createNegative(number, position)
                : call(sign, position, operand);
    }

    protected static SqlNode slice(
            SqlNode array, @Nullable SqlNode low, @Nullable SqlNode high, SqlParserPos position) {
        return call(
                "[:]",
                position,
                array,
                low != null ? low : number("1", position),
                high != null ? high : number("" + Integer.MAX_VALUE, position));
    }

    /** ORDER BY and LIMIT belong to the query after a WITH, and can read what that defines. */
    protected static SqlNode ordered(
            SqlNode query, List<SqlNode> order, @Nullable SqlNode offset, @Nullable SqlNode count, boolean withTies) {
        if (order.isEmpty() && offset == null && count == null) {
            return query;
        } else if (query instanceof SqlWith with) {
            with.body = ordered(with.body, order, offset, count, withTies);
            return with;
        }
        return node(new Form.Ordered(query, order, offset, count, withTies), query.getParserPosition());
    }

    protected static SqlNode fromItem(
            SqlNode source, boolean lateral, boolean ordinality, @Nullable String alias, List<String> columns) {
        return lateral || ordinality || alias != null
                ? node(new Form.FromItem(source, lateral, ordinality, alias, columns), source.getParserPosition())
                : source;
    }

    public static SqlNode selectAll(SqlNode from) {
        SqlParserPos position = from.getParserPosition();
        return node(
                new Form.Select(
                        false,
                        List.of(),
                        List.of(SqlIdentifier.star(position)),
                        from,
                        null,
                        List.of(),
                        null,
                        List.of(),
                        null),
                position);
    }

    protected static String functionName(SqlIdentifier name) {
        return lowerCase(String.join(".", name.names)).replaceFirst("^pg_catalog\\.", "");
    }

    private static String lowerCase(String word) {
        return Texts.lower(word);
    }
}
