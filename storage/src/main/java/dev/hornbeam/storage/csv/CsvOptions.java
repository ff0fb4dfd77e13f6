package dev.hornbeam.storage.csv;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Type;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the user has said about a file. Whatever is not set is worked out from the file. */
public record CsvOptions(
        @Nullable Charset encoding,
        @Nullable Character delimiter,
        @Nullable Boolean header,
        @Nullable Integer skip,
        @Nullable Character decimalMark,
        @Nullable DateOrder dateOrder,
        @Nullable String nullText,
        Map<String, Type> types,
        boolean sharedByFiles) {
    public static final CsvOptions NONE = parse(Map.of());

    /** The options' names, the same as flags and as HTTP parameters. */
    public static final List<String> NAMES =
            List.of("encoding", "delimiter", "header", "skip-lines", "decimal", "date-order", "null", "type");

    /** The order of the numbers in a date such as 03/04/2026. */
    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    /** Reads options by their names. {@code type} is a list such as {@code id=text,born=date}. */
    public static CsvOptions parse(Map<String, String> given) {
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
        return new CsvOptions(
                read(given, "encoding", "a character set such as utf-8, utf-16le or windows-1252", Charset::forName),
                read(given, "delimiter", "one character, or comma, semicolon, tab or bar", CsvOptions::delimiter),
                read(given, "header", "true or false", Map.of("true", true, "false", false)::get),
                read(
                        given,
                        "skip-lines",
                        "a number of lines",
                        text -> text.matches("[0-9]{1,9}") ? Integer.valueOf(text) : null),
                read(given, "decimal", "point or comma", Map.of("point", '.', ".", '.', "comma", ',', ",", ',')::get),
                read(given, "date-order", "dmy, mdy or ymd", text -> DateOrder.valueOf(text.toUpperCase(Locale.ROOT))),
                given.get("null"),
                types,
                false);
    }

    /** These options for each of so many files. With several, a column that has a type need not be in all. */
    public CsvOptions forOneOf(int files) {
        return new CsvOptions(encoding, delimiter, header, skip, decimalMark, dateOrder, nullText, types, files > 1);
    }

    private static @Nullable Character delimiter(String text) {
        Character named = Map.of("comma", ',', "semicolon", ';', "tab", '\t', "\\t", '\t', "bar", '|')
                .get(text);
        return named == null && text.matches("[^\"\r\n]") ? Character.valueOf(text.charAt(0)) : named;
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
