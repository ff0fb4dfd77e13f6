package dev.hornbeam.server.postgresql;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * How the rows of a COPY are written.
 *
 * @param forced for each of force_quote, force_not_null and force_null, its columns; an empty list stands for all
 */
record CopyOptions(
        Format format,
        char delimiter,
        String nullText,
        Header header,
        char quote,
        char escape,
        Map<String, List<String>> forced) {
    static final byte[] BINARY_SIGNATURE = {'P', 'G', 'C', 'O', 'P', 'Y', '\n', (byte) 0xFF, '\r', '\n', 0};

    enum Format {
        TEXT,
        CSV,
        BINARY
    }

    enum Header {
        NONE,
        PRESENT,
        MATCH
    }

    private static final Set<String> OF_CSV = Set.of("quote", "escape", "force_quote", "force_not_null", "force_null");
    private static final Set<String> OF_TEXTS = Set.of("delimiter", "null", "header");

    /** Reads a list in parentheses, or the older words without them. */
    static CopyOptions parse(Tokens rest) {
        rest.accept("with");
        Map<String, Tokens> given = new HashMap<>();
        if (rest.peek(0).is("(")) {
            rest.parenthesised().split().forEach(option -> given.put(option.name(), option));
        } else {
            readOlderForm(rest, given);
        }
        String formatName = Texts.upper(text(given, "format", "text"));
        Format format = Arrays.stream(Format.values())
                .filter(each -> each.name().equals(formatName))
                .findFirst()
                .orElseThrow(() -> invalid("there is no format " + formatName, "write text, csv or binary"));
        for (String name : given.keySet()) {
            if (!(name.matches("format|freeze|encoding")
                    || (OF_TEXTS.contains(name) && format != Format.BINARY)
                    || (OF_CSV.contains(name) && format == Format.CSV))) {
                throw invalid("COPY has no option " + name + " in this format", "leave it out");
            }
        }
        if (!text(given, "encoding", "utf8").matches("(?i)utf-?8|unicode")) {
            throw Failures.unsupported("an encoding other than UTF8");
        }
        String header = Texts.lower(text(given, "header", "off"));
        if (!header.matches("|match|true|on|1|false|off|0")) {
            throw invalid("HEADER is true, false or match", "");
        }
        char quote = letter(given, "quote", '"');
        char delimiter = letter(given, "delimiter", format == Format.CSV ? ',' : '\t');
        if (format == Format.CSV
                ? delimiter == quote
                : String.valueOf(delimiter).matches("[\\\\.a-z0-9]")) {
            throw invalid("the delimiter cannot be " + delimiter, "choose another");
        }
        Map<String, List<String>> forced = new HashMap<>();
        given.forEach((name, value) -> {
            if (name.startsWith("force")) {
                forced.put(
                        name,
                        value.accept("*")
                                ? List.of()
                                : (value.peek(0).is("(") ? value.parenthesised() : value)
                                        .split().stream().map(Tokens::name).toList());
            }
        });
        return new CopyOptions(
                format,
                delimiter,
                text(given, "null", format == Format.CSV ? "" : "\\N"),
                header.equals("match") ? Header.MATCH : header.matches("false|off|0") ? Header.NONE : Header.PRESENT,
                quote,
                letter(given, "escape", quote),
                forced);
    }

    private static void readOlderForm(Tokens rest, Map<String, Tokens> given) {
        while (!rest.atEnd()) {
            String word = rest.peek(0).word();
            int start = rest.accept("force", "quote")
                    ? 1
                    : rest.accept("force", "not", "null") ? 2 : rest.accept("force", "null") ? 3 : 0;
            if (start > 0) {
                List<SqlToken> names = new ArrayList<>(List.of(rest.next()));
                while (rest.peek(0).is(",")) {
                    names.addAll(List.of(rest.next(), rest.next()));
                }
                given.put(List.of("force_quote", "force_not_null", "force_null").get(start - 1), new Tokens(names));
            } else if (word.matches("csv|binary")) {
                given.put("format", new Tokens(List.of(rest.next())));
            } else if (word.matches("header|freeze")) {
                given.put(rest.name(), new Tokens(List.of()));
            } else if (word.matches("delimiter|null|quote|escape|encoding")) {
                rest.next();
                rest.accept("as");
                given.put(word, new Tokens(List.of(rest.next())));
            } else {
                throw rest.expected("an option of COPY");
            }
        }
    }

    private static String text(Map<String, Tokens> given, String name, String otherwise) {
        Tokens value = given.get(name);
        return value == null ? otherwise : value.peek(0).unquoted();
    }

    private static char letter(Map<String, Tokens> given, String name, char otherwise) {
        String text = text(given, name, String.valueOf(otherwise));
        if (!text.matches("[\\x01-\\x7F&&[^\\r\\n]]")) {
            throw invalid("the " + name + " must be one ASCII character, and no line break", "choose another");
        }
        return text.charAt(0);
    }

    private static Fault invalid(String problem, String remedy) {
        return Fault.error("42601", problem, remedy);
    }

    /** For each column, whether the option applies to it. */
    boolean[] forces(String option, List<String> columns) {
        List<String> named = forced.get(option);
        List<String> known = columns.stream().map(column -> Texts.lower(column)).toList();
        if (named != null && !known.containsAll(named)) {
            throw Fault.error(
                    "42P10",
                    option + " names a column that is not copied",
                    "the columns are " + String.join(", ", columns));
        }
        boolean[] applies = new boolean[columns.size()];
        for (int i = 0; i < applies.length; i++) {
            applies[i] = named != null && (named.isEmpty() || named.contains(known.get(i)));
        }
        return applies;
    }

    /** CopyInResponse or CopyOutResponse. */
    void announce(char type, int width, MessageWriter out) {
        int code = format == Format.BINARY ? 1 : 0;
        out.begin(type).int8(code).int16(width);
        IntStream.range(0, width).forEach(column -> out.int16(code));
        out.end();
    }
}
