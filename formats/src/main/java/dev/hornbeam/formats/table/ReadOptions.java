package dev.hornbeam.formats.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the user has said about a file. Whatever is not set is worked out from the file. */
public record ReadOptions(
        @Nullable Charset encoding,
        @Nullable String delimiter,
        @Nullable Boolean header,
        @Nullable Integer skip,
        @Nullable Character decimalMark,
        @Nullable DateOrder dateOrder,
        @Nullable String nullText,
        Map<String, Type> types,
        @Nullable String part,
        boolean sharedByFiles) {
    /** The delimiter that stands for any run of spaces and tabs. */
    public static final String SPACES = "spaces";

    public static final ReadOptions NONE = parse(Map.of());

    /** The options' names, the same as flags and as HTTP parameters. */
    public static final List<String> NAMES =
            List.of("encoding", "delimiter", "header", "skip-lines", "decimal", "date-order", "null", "type", "part");

    /** The order of the numbers in a date such as 03/04/2026. */
    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    /** Reads options by their names. {@code type} is a list such as {@code id=text,born=date}. */
    public static ReadOptions parse(Map<String, String> given) {
        Map<String, Type> types = new LinkedHashMap<>();
        for (String entry : given.containsKey("type") ? given.get("type").split(",", -1) : new String[0]) {
            int equals = entry.lastIndexOf('=');
            Type type = Type.named(entry.substring(equals + 1).strip())
                    .filter(named -> equals > 0 && named != Type.ANY)
                    .orElseThrow(() -> bad(
                            "type",
                            entry,
                            "COLUMN=TYPE, where TYPE is text, integer, decimal, boolean, date or timestamp"));
            types.put(Names.normalise(entry.substring(0, equals)), type);
        }
        return new ReadOptions(
                read(given, "encoding", "a character set such as utf-8, utf-16le or windows-1252", Charset::forName),
                read(
                        given,
                        "delimiter",
                        "its characters, or comma, semicolon, tab, bar or spaces",
                        ReadOptions::delimiter),
                read(given, "header", "true or false", Map.of("true", true, "false", false)::get),
                read(
                        given,
                        "skip-lines",
                        "a number of lines",
                        text -> text.matches("[0-9]{1,9}") ? Integer.valueOf(text) : null),
                read(given, "decimal", "point or comma", Map.of("point", '.', ".", '.', "comma", ',', ",", ',')::get),
                read(given, "date-order", "dmy, mdy or ymd", text -> DateOrder.valueOf(Texts.upper(text))),
                given.get("null"),
                types,
                given.get("part"),
                false);
    }

    /** These options for each of so many files. With several, a column that has a type need not be in all. */
    public ReadOptions forOneOf(int files) {
        return new ReadOptions(
                encoding, delimiter, header, skip, decimalMark, dateOrder, nullText, types, part, files > 1);
    }

    /** For text that Hornbeam has written itself. */
    public ReadOptions forOwnCsv() {
        return new ReadOptions(
                UTF_8,
                ",",
                header,
                skip,
                Objects.requireNonNullElse(decimalMark, '.'),
                dateOrder,
                nullText,
                types,
                null,
                sharedByFiles);
    }

    /** Throws if a type was given for a column that the file lacks. */
    public void requireTypesIn(List<String> columns, Input input) {
        for (String name : sharedByFiles ? Set.<String>of() : types.keySet()) {
            if (!columns.contains(name)) {
                throw new InputException(
                        Code.UNKNOWN_COLUMN,
                        "--type names " + name + ", but " + input.name() + " has no such column",
                        Spelling.suggest(name, columns, "its columns are " + String.join(", ", columns)));
            }
        }
    }

    /** For each of a file's columns, the type that these options or the {@code expected} columns give it, or else null. */
    public List<@Nullable Type> declaredTypes(List<String> columns, boolean areNamed, List<Column> expected) {

        List<@Nullable Type> declared = new ArrayList<>();
        for (String name : columns) {
            int position = areNamed ? Column.indexOf(expected, name) : declared.size();
            Type known = position >= 0 && position < expected.size()
                    ? expected.get(position).type()
                    : Type.ANY;
            declared.add(types.containsKey(name) ? types.get(name) : known == Type.ANY ? null : known);
        }
        return declared;
    }

    private static @Nullable String delimiter(String text) {
        String named = Map.of(
                        "comma", ",", "semicolon", ";", "tab", "\t", "bar", "|", "space", SPACES, "whitespace", SPACES)
                .get(text);
        return named == null && text.matches("[^\"\r\n]{1,16}") ? text.replace("\\t", "\t") : named;
    }

    private static <T> @Nullable T read(
            Map<String, String> given, String name, String expected, Function<String, @Nullable T> reader) {
        String text = given.get(name);
        if (text == null) {
            return null;
        }
        try {
            return Optional.ofNullable(reader.apply(text)).orElseThrow(() -> bad(name, text, expected));
        } catch (IllegalArgumentException unknown) {
            throw bad(name, text, expected);
        }
    }

    private static InputException bad(String name, String value, String expected) {
        return new InputException(Code.BAD_REQUEST, "--" + name + " cannot be " + value, "give it " + expected);
    }
}
