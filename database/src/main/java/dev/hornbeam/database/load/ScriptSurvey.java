package dev.hornbeam.database.load;

import dev.hornbeam.formats.csv.Encoding;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.statement.Definitions.Origin;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one quick pass over a script's lines shows.
 *
 * @param charset the one that it declares, if it does
 * @param schemas those in which it creates tables
 * @param repeatsNames whether two of them have a table of one name
 */
record ScriptSurvey(Origin origin, @Nullable Charset charset, Set<String> schemas, boolean repeatsNames) {
    private static final int LONGEST_LINE = 1 << 12;
    private static final Pattern POSTGRESQL =
            Pattern.compile("-- PostgreSQL database dump|SET standard_conforming_strings");
    private static final Pattern SQLITE = Pattern.compile("PRAGMA ");
    private static final Pattern MYSQL = Pattern.compile(
            "(?i)-- (MySQL dump|MariaDB dump|phpMyAdmin)|/\\*M?![0-9]|DELIMITER \\S|SET (@\\w|FOREIGN_KEY_CHECKS|SQL_MODE)|(USE|LOCK TABLES) `|(CREATE TABLE.*|\\s*)\\)\\s*ENGINE\\s*=");

    /** What Hornbeam's own SQL does not have. */
    private static final Pattern OTHER = Pattern.compile(
            "(?i)(CREATE|DROP)\\s+(OR\\s+REPLACE\\s+)?(DATABASE|TRIGGER|FUNCTION|PROCEDURE|TYPE|DOMAIN|EXTENSION|TABLE\\s+\\[)|COPY .* FROM stdin");

    private static final Pattern ENCODING =
            Pattern.compile("(?i)(?:/\\*![0-9]+ )?SET (?:client_encoding\\s*(?:=|TO)|NAMES)\\s*'?(\\w+)");
    private static final Pattern TABLE =
            Pattern.compile("(?i)CREATE (?:UNLOGGED )?TABLE (?:IF NOT EXISTS )?\"?([\\w$]+)\"?\\.\"?([\\w$]+)");

    static ScriptSurvey of(Input input) {
        Set<Origin> signs = EnumSet.noneOf(Origin.class);
        Map<String, Set<String>> schemasByTable = new HashMap<>();
        Charset charset = null;
        // The markers sought are all ASCII, so they can be read before the character set, which one of them names.
        try (Reader in = Encoding.signsOf(input)) {
            StringBuilder line = new StringBuilder();
            char[] buffer = new char[1 << 16];
            boolean inRows = false;
            for (int count = in.read(buffer); count >= 0 || !line.isEmpty(); count = in.read(buffer)) {
                for (int i = 0; i < Math.max(count, 1); i++) {
                    if (count > 0 && buffer[i] != '\n') {
                        line.append(buffer, i, line.length() < LONGEST_LINE ? 1 : 0);
                        continue;
                    }
                    String text = line.toString().stripTrailing();
                    line.setLength(0);
                    if (inRows || text.isEmpty()) {
                        inRows &= !text.equals("\\.");
                    } else if (text.regionMatches(true, 0, "INSERT", 0, "INSERT".length())
                            || text.stripLeading().startsWith("(")) {
                        signs.addAll(escapesAQuote(text) ? Set.of(Origin.MYSQL) : Set.of());
                    } else {
                        inRows = text.startsWith("COPY ") && text.endsWith("FROM stdin;");
                        charset = charset != null ? charset : declaredIn(text, input);
                        note(text, signs, schemasByTable);
                    }
                }
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
        return new ScriptSurvey(
                Stream.of(Origin.POSTGRESQL, Origin.SQLITE, Origin.MYSQL, Origin.OTHER)
                        .filter(signs::contains)
                        .findFirst()
                        .orElse(Origin.OWN),
                charset,
                schemasByTable.values().stream().flatMap(Set::stream).collect(Collectors.toCollection(TreeSet::new)),
                schemasByTable.values().stream().anyMatch(schemas -> schemas.size() > 1));
    }

    private static void note(String line, Set<Origin> signs, Map<String, Set<String>> schemasByTable) {
        // Once the database that wrote the dump is known, ignore other markers: they may be inside a string literal.
        if (signs.stream().allMatch(Origin.OTHER::equals)) {
            Map.of(POSTGRESQL, Origin.POSTGRESQL, SQLITE, Origin.SQLITE, MYSQL, Origin.MYSQL, OTHER, Origin.OTHER)
                    .forEach(
                            (sign, origin) -> signs.addAll(sign.matcher(line).lookingAt() ? Set.of(origin) : Set.of()));
        }
        Matcher table = TABLE.matcher(Texts.lower(line));
        if (table.lookingAt()) {
            schemasByTable
                    .computeIfAbsent(table.group(2), unused -> new HashSet<>())
                    .add(table.group(1));
        }
    }

    /** Whether a text would end at a backslash and a quote and run straight into a word, which only MySQL's escapes explain. */
    private static boolean escapesAQuote(String line) {
        int quotes = 0;
        for (int i = line.indexOf("\\'") < 0 ? line.length() : 1; i < line.length() - 1; i++) {
            if (line.charAt(i) == '\'' && quotes % 2 == 0 && Character.toLowerCase(line.charAt(i - 1)) == 'e') {
                return false;
            } else if (line.charAt(i) == '\''
                    && ++quotes % 2 == 0
                    && line.charAt(i - 1) == '\\'
                    && Character.isLetter(line.charAt(i + 1))) {
                return true;
            }
        }
        return false;
    }

    private static @Nullable Charset declaredIn(String line, Input input) {
        Matcher declared = ENCODING.matcher(line);
        String name = declared.lookingAt() ? Texts.lower(declared.group(1)) : "sql_ascii";
        if (name.equals("sql_ascii") || name.equals("binary")) {
            return null;
        }
        try {
            return Charset.forName(
                    switch (name) {
                        case "utf8mb3", "utf8mb4", "unicode" -> "UTF-8";
                        case "latin1" -> line.contains("NAMES") ? "windows-1252" : "ISO-8859-1";
                        case "latin7" -> "ISO-8859-13";
                        case "latin10" -> "ISO-8859-16";
                        default ->
                            name.replaceFirst("^win", "windows-")
                                    .replaceFirst("^iso_8859_", "ISO-8859-")
                                    .replaceFirst("^koi8", "KOI8-");
                    });
        } catch (IllegalArgumentException unknown) {
            throw new InputException(
                    Code.BAD_DATA,
                    input.name() + " is in the encoding " + name + ", which is not known here",
                    "make the dump in UTF-8");
        }
    }
}
