package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;
import static dev.hornbeam.sql.function.Routine.Trait.TAKES_NULLS;
import static dev.hornbeam.sql.type.DataType.TEXT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.TextForms;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.calcite.runtime.SqlFunctions;
import org.jspecify.annotations.Nullable;

/** The functions on text. */
final class TextFunctions {
    private static final Pattern FORMAT = Pattern.compile("%(?:([1-9]\\d{0,3})\\$)?(-)?(\\d{0,6})(.?)");

    private TextFunctions() {}

    static void addTo(Library library) {
        library.generic(
                "||",
                2,
                given -> given.stream().anyMatch(type -> type.is(DataType.Kind.ARRAY))
                        ? null
                        : Routine.of("||", List.of(TEXT, TEXT), TEXT, a -> Texts.concat(a.text(0), a.text(1))));
        library.define("length, char_length, character_length", "text -> int4", a -> Texts.length(a.text(0)));
        library.define("octet_length", "text -> int4", a -> (long) a.text(0).getBytes(UTF_8).length);
        library.define("length, octet_length", "bytea -> int4", a -> a.text(0).length() / 2 - 1L);
        library.define(
                "||",
                "bytea bytea -> bytea",
                a -> Texts.concat(a.text(0), a.text(1).substring(2)));
        library.define("lower", "text -> text", a -> Texts.map(a.text(0), Character::toLowerCase));
        library.define("upper", "text -> text", a -> Texts.map(a.text(0), Character::toUpperCase));
        library.define("initcap", "text -> text", a -> Texts.capitalise(a.text(0)));
        library.define(
                "substr, substring",
                "text int8 int8? -> text",
                a -> a.count() == 2
                        ? Texts.substring(a.text(0), a.integer(1))
                        : Texts.substring(a.text(0), a.integer(1), a.integer(2)));
        library.define("left", "text int8 -> text", a -> Texts.left(a.text(0), a.integer(1)));
        library.define("right", "text int8 -> text", a -> Texts.right(a.text(0), a.integer(1)));
        library.define("strpos, instr", "text text -> int4", a -> Texts.position(a.text(0), a.text(1)));
        library.define("position, locate", "text text int8? -> int4", a -> {
            long skipped = a.count() == 2 ? 0 : Math.max(1, a.integer(2)) - 1;
            long found = Texts.position(Texts.substring(a.text(1), skipped + 1), a.text(0));
            return found == 0 ? 0 : skipped + found;
        });
        library.define("starts_with", "text text -> bool", a -> a.text(0).startsWith(a.text(1)));
        library.define(
                "overlay",
                "text text int8 int8? -> text",
                a -> Texts.overlay(
                        a.text(0), a.text(1), a.integer(2), a.count() == 3 ? Texts.length(a.text(1)) : a.integer(3)));
        library.define(
                "btrim, trim",
                "text text? -> text",
                a -> Texts.trimEnd(Texts.trimStart(a.text(0), a.text(1, " ")), a.text(1, " ")));
        library.define("ltrim", "text text? -> text", a -> Texts.trimStart(a.text(0), a.text(1, " ")));
        library.define("rtrim", "text text? -> text", a -> Texts.trimEnd(a.text(0), a.text(1, " ")));
        library.define("lpad", "text int8 text? -> text", a -> pad(a, true));
        library.define("rpad", "text int8 text? -> text", a -> pad(a, false));
        library.define("repeat", "text int8 -> text", a -> {
            payFor((double) a.text(0).length() * a.integer(1), a);
            return Texts.repeat(a.text(0), a.integer(1));
        });
        library.define("replace", "text text text -> text", a -> Texts.replace(a.text(0), a.text(1), a.text(2)));
        library.define("translate", "text text text -> text", a -> Texts.translate(a.text(0), a.text(1), a.text(2), a));
        library.define(
                "reverse",
                "text -> text",
                a -> new StringBuilder(a.text(0)).reverse().toString());
        library.define(
                "split_part", "text text int8 -> text", a -> Texts.splitPart(a.text(0), a.text(1), a.integer(2)));
        library.define(
                "find_in_set",
                "text text -> int4",
                a -> a.text(1).isEmpty() ? 0L : Texts.split(a.text(1), ",", a).indexOf(a.text(0)) + 1L);
        library.define("substring_index", "text text int4 -> text", a -> {
            List<String> parts = Texts.split(a.text(0), a.text(1), a);
            int count = a.text(1).isEmpty() ? 0 : (int) Math.min(parts.size(), Math.abs(a.integer(2)));
            return Texts.join(
                    a.integer(2) > 0 ? parts.subList(0, count) : parts.subList(parts.size() - count, parts.size()),
                    a.text(1));
        });
        library.define(
                "ascii, unicode",
                "text -> int4",
                a -> a.text(0).isEmpty() ? 0L : (long) a.text(0).codePointAt(0));
        library.define("chr, char", "int8 -> text", a -> character(a.integer(0)));
        library.define("to_hex", "int4 -> text", a -> Integer.toHexString((int) a.integer(0)));
        library.define("to_hex", "int8 -> text", a -> Long.toHexString(a.integer(0)));
        Map.of("md5", "MD5", "sha1", "SHA-1", "sha256", "SHA-256", "sha512", "SHA-512")
                .forEach((name, algorithm) -> library.define(name, "text -> text", a -> digest(algorithm, a.text(0))));
        library.define("soundex", "text -> text", a -> SqlFunctions.soundex(unaccented(a.text(0))));
        library.define("difference", "text text -> int4", a ->
                (long) SqlFunctions.difference(unaccented(a.text(0)), unaccented(a.text(1))));
        library.define("quote_literal", "text -> text", a -> quoted(a.text(0)));
        library.define(
                "string_to_array",
                "text text text? -> text[]",
                a -> a.orNull(0) == null ? null : split(a),
                TAKES_NULLS);
        library.define(
                "string_to_table",
                "text text text? -> text",
                a -> a.orNull(0) == null ? null : split(a).iterator(),
                TAKES_NULLS,
                RETURNS_SET);
        onTexts(library, "concat", texts -> joinPresent(texts, ""));
        onTexts(
                library,
                "concat_ws",
                texts -> texts.get(0)
                        .map(separator -> joinPresent(texts.subList(1, texts.size()), separator))
                        .orElse(null));
        onTexts(
                library,
                "format",
                texts -> texts.get(0).map(template -> format(template, texts)).orElse(null));
    }

    /** For a function that can make a long text from short ones. */
    private static void payFor(double length, Arguments a) {
        a.charge((long) Math.max(0, Math.min(length, Texts.LONGEST)));
    }

    private static String pad(Arguments a, boolean atStart) {
        payFor((double) a.integer(1), a);
        return Texts.pad(a.text(0), a.integer(1), a.text(2, " "), atStart);
    }

    /** A function of any number of values of any type, which it sees as text. */
    private interface OfTexts {
        @Nullable
        String apply(List<Optional<String>> texts);
    }

    private static void onTexts(Library library, String name, OfTexts function) {
        library.routines.add(name, given -> {
            List<DataType> types = given.stream()
                    .map(type ->
                            type.is(DataType.Kind.BOOLEAN) && library.dialect == Dialect.HORNBEAM ? TEXT : type.known())
                    .toList();
            return given.isEmpty()
                    ? null
                    : Routine.of(
                            name,
                            types,
                            TEXT,
                            a -> function.apply(IntStream.range(0, a.count())
                                    .mapToObj(i -> Optional.ofNullable(a.orNull(i))
                                            .map(value -> TextForms.print(value, types.get(i))))
                                    .toList()),
                            TAKES_NULLS);
        });
    }

    private static String joinPresent(List<Optional<String>> texts, String separator) {
        return Texts.join(texts.stream().flatMap(Optional::stream).toList(), separator);
    }

    private static String format(String template, List<Optional<String>> texts) {
        int[] position = {0};
        long[] length = {0};
        return FORMAT.matcher(template).replaceAll(specifier -> {
            if (specifier.group().equals("%%")) {
                return "%";
            } else if (!specifier.group(4).matches("[sL]")) {
                throw Failures.unsupported(specifier.group() + " in a format");
            }
            position[0] = specifier.group(1) == null ? position[0] + 1 : Integer.parseInt(specifier.group(1));
            if (position[0] >= texts.size()) {
                throw Failures.badValue("format has too few arguments");
            }
            Optional<String> given = texts.get(position[0]);
            String text = specifier.group(4).equals("s")
                    ? given.orElse("")
                    : given.map(TextFunctions::quoted).orElse("NULL");
            long width = Math.max(Texts.length(text), Long.parseLong("0" + specifier.group(3)));
            length[0] += width;
            Texts.requireLength((double) length[0]);
            return Matcher.quoteReplacement(Texts.pad(text, width, " ", specifier.group(2) == null));
        });
    }

    private static String quoted(String text) {
        return (text.contains("\\") ? "E'" : "'") + text.replace("'", "''").replace("\\", "\\\\") + "'";
    }

    private static List<?> split(Arguments a) {
        List<String> parts = a.text(0).isEmpty() || a.orNull(1) == null
                ? a.text(0)
                        .codePoints()
                        .mapToObj(Character::toString)
                        .map(one -> Texts.part(one, 0, one.length(), a))
                        .toList()
                : Texts.split(a.text(0), a.text(1), a);
        return parts.stream()
                .map(part -> a.count() > 2 && part.equals(a.orNull(2)) ? null : part)
                .toList();
    }

    private static String character(long code) {
        if (code <= 0 || code > Character.MAX_CODE_POINT || Character.getType((int) code) == Character.SURROGATE) {
            throw Failures.badValue("no character has the code " + code);
        }
        return Character.toString((int) code);
    }

    private static String digest(String algorithm, String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException missing) {
            throw Failures.unsupported(algorithm + " in this Java");
        }
    }

    private static String unaccented(String text) {
        return text.replaceAll("[^\\p{ASCII}]", "");
    }
}
