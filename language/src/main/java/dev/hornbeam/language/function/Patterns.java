package dev.hornbeam.language.function;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.hornbeam.language.diagnostic.Meter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** LIKE, SIMILAR TO and regular expressions as PostgreSQL reads them. None takes exponential time, and a meter can stop each. */
public final class Patterns {
    /** For an escape character that there is none of. */
    public static final int NO_ESCAPE = -1;

    private static final int ANY_ONE = -1;
    private static final int ANY_RUN = -2;

    /** The length of a regular expression with its counts written out, which is about the size of its program. */
    private static final int MOST_STEPS = 200_000;

    /** Matching a text no longer than this cannot take long. */
    private static final int SHORT_TEXT = 64;

    private static final java.util.regex.Pattern COUNT =
            java.util.regex.Pattern.compile("\\{(?:\\d{0,4},)?(\\d{1,4}),?}");
    private static final Pattern LAZY = Pattern.compile("[*+?}]\\?");
    private static final Map<String, String> CLASSES = Map.of(
            "[:alpha:]",
            "\\pL",
            "[:alnum:]",
            "\\pL\\d",
            "[:upper:]",
            "\\p{Lu}",
            "[:lower:]",
            "\\p{Ll}",
            "\\w",
            "\\pL\\d_");

    /** Compiling a pattern takes far longer than matching it, and a rule has only a few. */
    private static final ThreadLocal<Map<List<Object>, Pattern>> COMPILED = ThreadLocal.withInitial(HashMap::new);

    private static final int MOST_PATTERNS = 32;
    private static final int MOST_KEPT_STEPS = 1 << 14;

    private Patterns() {}

    /** {@code compiler} must be the same object each time. */
    public static Pattern cached(String regex, Function<String, Pattern> compiler) {
        Map<List<Object>, Pattern> known = COMPILED.get();
        List<Object> key = List.of(regex, compiler);
        if (!known.containsKey(key)
                && (known.size() > MOST_PATTERNS
                        || known.values().stream()
                                        .mapToInt(Pattern::programSize)
                                        .sum()
                                > MOST_KEPT_STEPS)) {
            known.clear();
        }
        return known.computeIfAbsent(key, unused -> compiler.apply(regex));
    }

    /** In RE2's own syntax, which is nearly ECMAScript's. Throws its exception for one that is malformed. */
    public static Pattern compileAsWritten(String regex) {
        requireSmall(regex.length());
        requireSmall(steps(regex));
        return Pattern.compile(regex);
    }

    public static boolean like(String text, String pattern, int escape, Meter meter) {
        meter.charge(2L * Integer.BYTES * pattern.length());
        int[] wanted = likeSymbols(pattern, escape);
        int symbol = 0;
        int lastRun = -1;
        int runEnd = 0;
        for (int at = 0; at < text.length(); ) {
            int character = text.codePointAt(at);
            if (symbol < wanted.length && (wanted[symbol] == ANY_ONE || wanted[symbol] == character)) {
                symbol++;
                at += Character.charCount(character);
            } else if (symbol < wanted.length && wanted[symbol] == ANY_RUN) {
                lastRun = symbol++;
                runEnd = at;
            } else if (lastRun >= 0) {
                if (at - runEnd > SHORT_TEXT) {
                    meter.spendOnBytes(at - runEnd);
                }
                symbol = lastRun + 1;
                runEnd = text.offsetByCodePoints(runEnd, 1);
                at = runEnd;
            } else {
                return false;
            }
        }
        while (symbol < wanted.length && wanted[symbol] == ANY_RUN) {
            symbol++;
        }
        return symbol == wanted.length;
    }

    private static int[] likeSymbols(String pattern, int escape) {
        int[] symbols = new int[pattern.length()];
        int count = 0;
        boolean escaped = false;
        for (int at = 0; at < pattern.length(); at = pattern.offsetByCodePoints(at, 1)) {
            int character = pattern.codePointAt(at);
            if (escaped || character != escape) {
                symbols[count++] =
                        escaped ? character : character == '_' ? ANY_ONE : character == '%' ? ANY_RUN : character;
            }
            escaped = !escaped && character == escape;
        }
        if (escaped) {
            throw Failures.badValue("a LIKE pattern ends in its escape character");
        }
        return Arrays.copyOf(symbols, count);
    }

    /** The regular expression that a pattern of SIMILAR TO stands for. */
    public static String ofSimilar(String pattern, int escape) {
        requireSmall(pattern.length());
        StringBuilder regex = new StringBuilder("^(?:");
        boolean escaped = false;
        boolean inClass = false;
        for (int character : pattern.codePoints().toArray()) {
            if (escaped || character != escape) {
                boolean special = !escaped && !inClass;
                regex.append(escaped || character == '\\' || (special && ".^$".indexOf(character) >= 0) ? "\\" : "")
                        .append(
                                special && character == '%'
                                        ? ".*"
                                        : special && character == '_' ? "." : Character.toString(character));
                inClass = escaped ? inClass : character == '[' || (inClass && character != ']');
            }
            escaped = !escaped && character == escape;
        }
        // The standard writes the names of classes in capitals.
        String whole = regex.toString().replace("[:WHITESPACE:]", "[:space:]");
        for (String name : List.of("[:ALPHA:]", "[:UPPER:]", "[:LOWER:]", "[:DIGIT:]", "[:SPACE:]", "[:ALNUM:]")) {
            whole = whole.replace(name, Texts.lower(name));
        }
        return whole + ")$";
    }

    /** {@code flags} may have i, c, g, m and n. */
    public static Pattern compile(String regex, String flags) {
        if (!flags.matches("[icgmns]*")) {
            throw Failures.unsupported("a regular expression with the flags " + flags);
        }
        requireSmall(regex.length());
        requireSmall(steps(regex));
        try {
            boolean anyCase = flags.lastIndexOf('i') > flags.lastIndexOf('c');
            return Pattern.compile(
                    inRe2(anyCase ? regex.replaceAll("\\[:(upp|low)er:]", "[:alpha:]") : regex),
                    (anyCase ? Pattern.CASE_INSENSITIVE : 0)
                            | (flags.contains("n") || flags.contains("m") ? Pattern.MULTILINE : Pattern.DOTALL)
                            | (LAZY.matcher(regex).find() ? 0 : Pattern.LONGEST_MATCH));
        } catch (PatternSyntaxException refused) {
            throw Failures.badValue("this regular expression is malformed, or has a back reference or a look-around: "
                    + refused.getMessage());
        }
    }

    private static void requireSmall(double steps) {
        if (steps > MOST_STEPS) {
            throw Failures.unsupported(
                    "a regular expression of over " + MOST_STEPS + " characters once its counts are multiplied out");
        }
    }

    private static double steps(String regex) {
        Deque<Double> outer = new ArrayDeque<>();
        java.util.regex.Matcher count = COUNT.matcher(regex);
        double total = 0;
        double last = 0;
        boolean inClass = false;
        for (int at = 0; at < regex.length(); at++) {
            char next = regex.charAt(at);
            if (inClass || next == '\\' || next == '[') {
                total += inClass ? 0 : 1;
                last = 1;
                at += next == '\\' ? 1 : 0;
                inClass = inClass ? next != ']' : next == '[';
            } else if (next == '(') {
                outer.push(total);
                total = 0;
            } else if (next == ')' && !outer.isEmpty()) {
                last = total + 1;
                total = outer.pop() + last;
            } else if (next == '{' && count.region(at, regex.length()).lookingAt()) {
                double repeated = last * Math.max(1, Integer.parseInt(count.group(1)));
                total += repeated - last;
                last = repeated;
                at = count.end() - 1;
            } else {
                total++;
                last = "*+?".indexOf(next) >= 0 ? last : 1;
            }
        }
        return total + outer.stream().mapToDouble(Double::doubleValue).sum();
    }

    /** RE2 may take a step of its program for each character that it reads, and has no other way to be stopped. */
    public static Matcher matcher(Pattern pattern, String text, Meter meter) {
        int steps = pattern.programSize();
        meter.spend(steps);
        return pattern.matcher(text.length() <= SHORT_TEXT ? text : new MeteredText(text, meter, steps));
    }

    private record MeteredText(String text, Meter meter, int steps) implements CharSequence {
        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            // Paying for each would slow every match, and a search never reads far without passing one of these.
            if (index % 16 == 0) {
                meter.spend(steps);
            }
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return Texts.part(text, start, end, meter);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    /** RE2's classes know only ASCII, and its \b is PostgreSQL's \y. */
    private static String inRe2(String regex) {
        StringBuilder out = new StringBuilder();
        boolean inClass = false;
        for (int at = 0; at < regex.length(); ) {
            int end = regex.charAt(at) == '\\'
                    ? Math.min(at + 2, regex.length())
                    : inClass && regex.startsWith("[:", at) ? Math.max(at + 1, regex.indexOf(":]", at) + 2) : at + 1;
            String piece = regex.substring(at, end);
            String members = CLASSES.get(piece);
            out.append(
                    members != null
                            ? (inClass ? members : "[" + members + "]")
                            : switch (piece) {
                                case "\\W" -> inClass ? piece : "[^\\pL\\d_]";
                                case "\\y" -> "\\b";
                                case "\\Y" -> "\\B";
                                case "\\b" -> "\\x08";
                                case "\\B" -> "\\\\";
                                case "\\Z" -> "\\z";
                                default -> piece;
                            });
            inClass = piece.equals("[") || (inClass && !piece.equals("]"));
            at = end;
        }
        return out.toString();
    }

    /** In the replacement, \1 to \9 stand for groups and \& for the whole match. */
    public static String replace(String text, Pattern pattern, String replacement, boolean everywhere, Meter meter) {
        StringBuilder out = new StringBuilder();
        Matcher match = matcher(pattern, text, meter);
        int copied = 0;
        for (int from = 0;
                from <= text.length() && match.find(from);
                from = everywhere ? after(match, text) : Integer.MAX_VALUE) {
            out.append(text, copied, match.start());
            meter.spendOnBytes(replacement.length());
            for (int at = 0; at < replacement.length(); at++) {
                int group = replacement.charAt(at) == '\\' && at + 1 < replacement.length()
                        ? "&123456789\\".indexOf(replacement.charAt(at + 1))
                        : -1;
                out.append(
                        group < 0 || group > 9
                                ? replacement.substring(at, at + 1)
                                : group > match.groupCount()
                                        ? ""
                                        : match.start(group) < 0
                                                ? ""
                                                : text.substring(match.start(group), match.end(group)));
                at += group < 0 ? 0 : 1;
                Texts.requireLength(out.length());
            }
            copied = match.end();
        }
        return out.append(text, copied, text.length()).toString();
    }

    /** An empty match does not split at either end, nor just after another match. */
    public static List<String> split(String text, Pattern pattern, Meter meter) {
        List<String> parts = new ArrayList<>();
        Matcher match = matcher(pattern, text, meter);
        int copied = 0;
        for (int from = 0; from <= text.length() && match.find(from); from = after(match, text)) {
            if (match.start() < text.length() && match.end() > copied) {
                parts.add(Texts.part(text, copied, match.start(), meter));
                copied = match.end();
            }
        }
        parts.add(text.substring(copied));
        return parts;
    }

    /** Where the search for the next match begins. */
    public static int after(Matcher match, String text) {
        int end = match.end();
        return end > match.start() ? end : end == text.length() ? end + 1 : text.offsetByCodePoints(end, 1);
    }
}
