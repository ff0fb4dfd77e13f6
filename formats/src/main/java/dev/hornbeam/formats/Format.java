package dev.hornbeam.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.formats.json.JsonCells;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a file is. Its content decides, and its name only where that leaves a choice. */
public enum Format {
    TEXT,
    JSON,
    PARQUET,
    SQLITE,
    /** An archive, or a workbook, which is one. */
    ZIP,
    SQL;

    private static final Pattern SQL_START = Pattern.compile(
            "(?s)(--\\s)*+\\s*+(-- (PostgreSQL database dump|MySQL dump|MariaDB dump)|/\\*M?!|PRAGMA foreign_keys|(?i:(CREATE|DROP) (DATABASE|SCHEMA|TABLE) )[^\n,]*;|(?i:CREATE TABLE |INSERT INTO )[^\n]*(\\(|VALUES)).*");

    /** By the start of its bytes in hexadecimal: what a file is that cannot be read, and what to do about it. */
    private static final Map<String, List<String>> UNREADABLE = Map.of(
            "d0cf11e0", List.of("an old Excel workbook, or one with a password", "save it as xlsx or CSV"),
            "5047444d50", List.of("a dump in pg_dump's custom format", "turn it into SQL with pg_restore --file"),
            "fd377a585a00", List.of("compressed with xz", "unpack it; gzip, zstd, bzip2 and zip need no unpacking"),
            "377abcaf271c", List.of("a 7-Zip archive", "unpack it"),
            "255044462d", List.of("a PDF document", "get its table as CSV"),
            "4152524f5731", List.of("an Arrow file", "save it as Parquet"));

    private static final int TAR_MAGIC_AT = 257;

    /** Throws for a binary file of any other format. */
    public static Format of(Input input) {
        byte[] head;
        try {
            head = input.head();
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
        String magic = HexFormat.of().formatHex(head, 0, Math.min(head.length, 16));
        String text = new String(head, UTF_8).replaceFirst("^\uFEFF", "");
        if (magic.startsWith("504b0304") || magic.startsWith("504b0506")) {
            return ZIP;
        } else if (magic.startsWith("50415231") && isBinary(head)) {
            return PARQUET;
        } else if (text.startsWith("SQLite format 3\0")) {
            return SQLITE;
        }
        requireText(input, head, magic);
        if (input.plainName().endsWith(".facts")) {
            return TEXT;
        } else if (input.plainName().endsWith(".sql") || SQL_START.matcher(text).matches()) {
            return SQL;
        }
        boolean mayBeJson =
                text.stripLeading().startsWith("{") || text.stripLeading().startsWith("[");
        return input.plainName().matches(".*\\.(json|jsonl|ndjson)") || (mayBeJson && JsonCells.beginsLikeJson(text))
                ? JSON
                : TEXT;
    }

    private static void requireText(Input input, byte[] head, String magic) {
        boolean isTar = head.length > 2 * TAR_MAGIC_AT
                && head[TAR_MAGIC_AT - 1] == 0
                && new String(head, TAR_MAGIC_AT, 5, UTF_8).equals("ustar");
        List<String> known = UNREADABLE.entrySet().stream()
                .filter(entry -> magic.startsWith(entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(isTar ? List.of("a tar archive", "unpack it") : null);
        if (known != null) {
            throw new InputException(Code.BAD_DATA, input.name() + " is " + known.get(0), known.get(1));
        } else if (isBinary(head) && !isUnicodeText(head, magic)) {
            throw new InputException(
                    Code.BAD_DATA,
                    input.name() + " is a binary file of a format that is not known here",
                    "give CSV, JSON, Parquet, an SQLite file, an xlsx workbook or an SQL script");
        }
    }

    /** Text has hardly any control characters, but for those that lay it out or separate its fields. */
    private static boolean isBinary(byte[] head) {
        int controls = 0;
        for (byte each : head) {
            controls += each == 0 || (each > 1 && each < 0x1A && (each < '\t' || each > '\r')) ? 1 : 0;
        }
        // A small Parquet file is mostly text, but the header of its first page begins with this byte.
        return (controls > 2 && controls * 50 > head.length) || (head.length > 4 && head[4] == 0x15);
    }

    /** In UTF-16 and UTF-32 those bytes are halves of other characters. */
    private static boolean isUnicodeText(byte[] head, String magic) {
        return magic.matches("(fffe|feff|0000feff).*")
                || Stream.of(StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)
                        .map(charset -> new String(head, 0, head.length & ~1, charset))
                        .anyMatch(text ->
                                text.chars().filter(c -> c >= ' ' && c < 0x7F).count() * 5 > text.length()
                                        && text.chars().noneMatch(c -> c < '\t'));
    }
}
