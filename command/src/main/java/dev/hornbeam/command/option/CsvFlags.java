package dev.hornbeam.command.option;

import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.diagnostic.InputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Overrides for what would be worked out from a CSV file. */
public final class CsvFlags {
    @Option(
            names = "--encoding",
            paramLabel = "CHARSET",
            description = "The files' character set, such as utf-8 or windows-1252.")
    @Nullable
    String encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "TEXT",
            description = "Its characters, or comma, semicolon, tab, bar or spaces.")
    @Nullable
    String delimiter;

    @Option(names = "--header", negatable = true, description = "Whether the first row names the columns.")
    @Nullable
    Boolean header;

    @Option(names = "--skip-lines", paramLabel = "N", description = "Lines before the table.")
    @Nullable
    String skipLines;

    @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark.")
    @Nullable
    String decimal;

    @Option(names = "--date-order", paramLabel = "dmy|mdy|ymd", description = "How to read a date such as 03/04/2026.")
    @Nullable
    String dateOrder;

    @Option(names = "--null", paramLabel = "TEXT", description = "A text that stands for null, as an empty field does.")
    @Nullable
    String nullText;

    @Option(
            names = "--type",
            paramLabel = "COLUMN=TYPE",
            description = "A column's type: text, integer, decimal, boolean, date or timestamp.")
    List<String> types = new ArrayList<>();

    @Option(
            names = "--part",
            paramLabel = "NAME",
            description = "One sheet of a workbook, table of an SQLite file, or file of a zip archive.")
    @Nullable
    public String part;

    @Option(names = "--rejects", paramLabel = "FILE", description = "Write bad rows to FILE and load the others.")
    public @Nullable Path rejects;

    @Mixin
    public OutputFiles outputs = new OutputFiles();

    /** The options that were given, by their names in {@link ReadOptions#NAMES}. */
    public Map<String, String> given() {
        List<@Nullable Object> values = Arrays.asList(
                encoding,
                delimiter,
                header,
                skipLines,
                decimal,
                dateOrder,
                nullText,
                types.isEmpty() ? null : String.join(",", types),
                part);
        Map<String, String> given = new HashMap<>();
        IntStream.range(0, values.size())
                .filter(i -> values.get(i) != null)
                .forEach(i -> given.put(ReadOptions.NAMES.get(i), String.valueOf(values.get(i))));
        try {
            ReadOptions.parse(given);
        } catch (InputException bad) {
            throw new UsageException(
                    bad.firstError().message() + "; " + bad.firstError().remedy());
        }
        return given;
    }
}
