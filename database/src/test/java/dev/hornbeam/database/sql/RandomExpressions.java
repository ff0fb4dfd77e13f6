package dev.hornbeam.database.sql;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.Dialect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Fills in the templates of expressions.txt, which explains their form. */
final class RandomExpressions {
    /** The types that table {@code v} has a column of, named after the type. */
    static final List<String> STORED = List.of(
            "bool", "int2", "int4", "int8", "numeric", "float8", "text", "date", "timestamp", "timestamptz", "uuid");

    static final int ROWS = 24;

    private static final Pattern HOLE = Pattern.compile("\\{([A-Za-z][\\w\\[\\]]*)}");
    private static final Pattern CHOICE = Pattern.compile("\\{: (.*?) :}");
    private static final Pattern LINE = Pattern.compile("(\\S+?)(\\*?)(:| =) (.*)");
    private static final Map<String, List<String>> VALUES = new HashMap<>();
    static final List<Template> TEMPLATES = read();

    /** One that is {@code byDialect} gives PostgreSQL's answer only in PostgreSQL's dialect. */
    record Template(String type, boolean byDialect, String ours, String theirs) {}

    /** A text as each of the two databases spells it. */
    record Spellings(String ours, String theirs) {
        Spellings(String both) {
            this(both, both);
        }

        Spellings map(UnaryOperator<String> change) {
            return new Spellings(change.apply(ours), change.apply(theirs));
        }
    }

    private final SplittableRandom random;
    private final Dialect dialect;

    RandomExpressions(SplittableRandom random, Dialect dialect) {
        this.random = random;
        this.dialect = dialect;
    }

    private static List<Template> read() {
        List<Template> templates = new ArrayList<>();
        for (String line : Resources.text("postgresql/expressions.txt")
                .lines()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList()) {
            MatchResult parts = LINE.matcher(line).results().findFirst().orElseThrow();
            if (parts.group(3).equals(":")) {
                for (String choice : choices(parts.group(4))) {
                    List<String> sides = Texts.split(choice, " ==> ");
                    templates.add(new Template(
                            parts.group(1),
                            !parts.group(2).isEmpty(),
                            sides.get(0),
                            sides.size() > 1 ? sides.get(1) : ""));
                }
            } else {
                VALUES.put(parts.group(1), Texts.split(parts.group(4), " ¦ "));
            }
        }
        return List.copyOf(templates);
    }

    private static List<String> choices(String template) {
        Matcher choice = CHOICE.matcher(template);
        return !choice.find()
                ? List.of(template)
                : Texts.split(choice.group(1), " ").stream()
                        .map(word -> word.replace('·', ' '))
                        .flatMap(word -> choices(template.substring(0, choice.start())
                                        + word
                                        + template.substring(choice.end()).replace("$0", word))
                                .stream())
                        .toList();
    }

    /** The statement that fills table {@code v}, where every value of every type meets several of the others. */
    static String rows() {
        return IntStream.range(0, ROWS)
                .mapToObj(row -> STORED.stream()
                        .map(type -> {
                            List<String> values = VALUES.get(type);
                            int position = (row + STORED.indexOf(type)) % Math.min(ROWS, values.size() + 1);
                            // A column without a declared scale does not keep the zeros at the end of a decimal.
                            return position == values.size()
                                    ? "NULL"
                                    : quoted(
                                            type.equals("numeric")
                                                    ? new BigDecimal(values.get(position))
                                                            .stripTrailingZeros()
                                                            .toPlainString()
                                                    : values.get(position));
                        })
                        .collect(joining(", ", "(" + row + ", ", ")")))
                .collect(joining(", ", "INSERT INTO v VALUES ", ""));
    }

    /** With a depth of 0, its holes get only constants and columns. */
    Spellings fill(Template template, int depth) {
        return fill(template, depth, Map.of());
    }

    private Spellings fill(Template template, int depth, Map<String, String> known) {
        Map<String, String> variables = new HashMap<>(known);
        List<Spellings> parts = HOLE.matcher(template.ours())
                .results()
                .map(hole -> part(hole.group(1), depth, variables))
                .toList();
        Iterator<Spellings> ours = parts.iterator();
        Iterator<Spellings> theirs = parts.iterator();
        return new Spellings(
                HOLE.matcher(template.ours())
                        .replaceAll(hole -> Matcher.quoteReplacement(ours.next().ours())),
                template.theirs().isEmpty()
                        ? HOLE.matcher(template.ours())
                                .replaceAll(hole ->
                                        Matcher.quoteReplacement(theirs.next().theirs()))
                        : Pattern.compile("\\$([1-9])")
                                .matcher(template.theirs())
                                .replaceAll(
                                        hole -> Matcher.quoteReplacement(parts.get(Integer.parseInt(hole.group(1)) - 1)
                                                .theirs())));
    }

    private Spellings part(String hole, int depth, Map<String, String> variables) {
        if (hole.matches("[A-Z]\\d?")) {
            return part(
                    variables.computeIfAbsent(hole, unused -> pick(VALUES.get(hole.substring(0, 1)))),
                    depth,
                    variables);
        } else if (hole.startsWith("Sql")) {
            return new Spellings(pick(VALUES.get(hole)));
        } else if (Character.isUpperCase(hole.charAt(0))) {
            return new Spellings(quoted(pick(VALUES.get(hole))));
        } else if (depth > 0 && random.nextInt(4) > 0) {
            List<Template> fitting = TEMPLATES.stream()
                    .filter(each -> (each.type().equals(hole)
                                    || (each.type().matches("[A-Z]")
                                            && VALUES.get(each.type()).contains(hole)))
                            && isUsable(each))
                    .toList();
            if (!fitting.isEmpty()) {
                Template inner = pick(fitting);
                return fill(inner, depth - 1, Map.of(inner.type(), hole)).map(text -> "(" + text + ")");
            }
        }
        return new Spellings(leaf(hole));
    }

    boolean isUsable(Template template) {
        return dialect == Dialect.POSTGRESQL || !template.byDialect();
    }

    private String leaf(String type) {
        String value = pick(VALUES.get(type));
        int kind = random.nextInt(16);
        if (kind == 0) {
            return "NULL::" + type;
        } else if (kind < 8 && STORED.contains(type)) {
            return "v.c_" + type;
        } else if (kind < 12
                && ((type.equals("int4") && !value.equals("" + Integer.MIN_VALUE))
                        || (type.equals("numeric") && value.contains(".")))) {
            return "(" + value + ")";
        }
        return quoted(value) + "::" + type;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String quoted(String text) {
        return "'" + text.replace("∅", "").replace("'", "''") + "'";
    }
}
