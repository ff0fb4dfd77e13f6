package dev.hornbeam.formats;

import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.formats.csv.CsvTable;
import dev.hornbeam.formats.csv.EncodedCsv;
import dev.hornbeam.formats.json.JsonCells;
import dev.hornbeam.formats.parquet.ParquetTable;
import dev.hornbeam.formats.sqlite.SqliteCells;
import dev.hornbeam.formats.table.CellTable;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.formats.table.ZipArchive;
import dev.hornbeam.formats.xlsx.Workbook;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens a file of any format as a table. A format's library is loaded only when a file of that format comes. */
public final class TableFiles {
    /** The names of the files in a folder that are taken for tables. */
    public static final Pattern DATA_FILE = Pattern.compile(
            "(?i)[^.].*\\.(csv|tsv|facts|edges|mtx|json|jsonl|ndjson|parquet|xlsx)(\\.(gz|zst|bz2|zip))?");

    /** What archives of data have beside it. */
    private static final Pattern NOT_DATA = Pattern.compile(
            "(?i)(.*/)?(__MACOSX/.*|\\.[^/]*|(readme|licen[cs]e|copying|notice|meta)(\\.(?!csv|tsv|json|parquet|xlsx|sql)[^/]*)?|[^/]*\\.(md|pdf|html?|png|jpe?g))");

    /**
     * One of the tables that a file holds.
     *
     * @param table what it is called unless another name is given; empty if that is the file's own name
     */
    public record Part(String name, String table) {}

    private TableFiles() {}

    /** The tables of an SQLite file, the sheets of a workbook or the files of an archive. A file of another format has none. */
    public static List<Part> partsOf(Input input) {
        try {
            Format format = Format.of(input);
            if (format == Format.SQLITE) {
                return SqliteCells.tablesIn(input.uncompressed()).stream()
                        .map(table -> new Part(table, Names.normalise(table)))
                        .toList();
            } else if (format != Format.ZIP) {
                return List.of();
            }
            Input plain = input.uncompressed();
            try (ZipArchive zip = new ZipArchive(plain)) {
                List<String> names = Workbook.isIn(zip) ? Workbook.sheetsIn(plain) : dataIn(zip, input);
                boolean isOneSheet = names.size() == 1 && Workbook.isIn(zip);
                return names.stream()
                        .map(name -> new Part(name, isOneSheet ? "" : Names.ofFile(name.replaceFirst(".*/", ""))))
                        .toList();
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    /** The input as one file, which holds all of its rows wherever it is sent. */
    public static Input selfContained(Input input) {
        try {
            return Format.of(input) == Format.SQLITE ? SqliteCells.withItsLog(input) : input;
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    /** The file of an archive that the options name, or its only one. Any other input is its own. */
    public static Input unzipped(Input input, ReadOptions options) {
        try {
            if (Format.of(input) != Format.ZIP) {
                return input;
            }
            Input plain = input.uncompressed();
            try (ZipArchive zip = new ZipArchive(plain)) {
                boolean isNamed = options.part() != null && zip.files().contains(options.part());
                return Workbook.isIn(zip)
                        ? plain
                        : zip.extract(choose(isNamed ? zip.files() : dataIn(zip, input), options.part(), input));
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    /**
     * Empty if the file has no rows and no header. The table can be read until the input is closed.
     *
     * @param expected columns whose types are known. They are matched by name, or else by position.
     */
    public static Optional<TableFile> open(
            Input given, ReadOptions options, List<Column> expected, TableFile.Listener listener, TableFile.Bulk bulk) {
        Input input = unzipped(given, options);
        String part = input.name().equals(given.name()) ? options.part() : null;
        try {
            Optional<TableFile> table = switch (Format.of(input)) {
                case TEXT -> text(input, options, expected, listener, bulk);
                case JSON -> Optional.of(new CellTable(input, new JsonCells(input, part), options, expected, listener));
                case PARQUET -> Optional.of(new ParquetTable(input.uncompressed(), options, expected, listener, bulk));
                case SQLITE -> {
                    Input plain = input.uncompressed();
                    yield Optional.of(new CellTable(
                            plain,
                            new SqliteCells(plain, choose(SqliteCells.tablesIn(plain), part, input)),
                            options,
                            expected,
                            listener));
                }
                case ZIP -> text(sheet(input, part), options.forOwnCsv(), expected, listener, bulk);
                case SQL ->
                    throw new InputException(
                            Code.BAD_DATA,
                            input.name() + " is an SQL script, and not one table",
                            "give it to hornbeam load, or to POST /v1/script");
            };
            return table.filter(found -> !found.columns().isEmpty());
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    private static Optional<TableFile> text(
            Input input, ReadOptions options, List<Column> expected, TableFile.Listener listener, TableFile.Bulk bulk) {
        Optional<TableFile> quick = bulk.memoryBytes() == 0
                ? Optional.empty()
                : EncodedCsv.quickly(input, options, expected, listener, bulk, Parallelism.allCores())
                        .map(TableFile.class::cast);
        return quick.or(() -> CsvTable.open(input, options, expected, listener));
    }

    private static Input sheet(Input input, @Nullable String part) throws IOException {
        try (ZipArchive zip = new ZipArchive(input)) {
            if (!Workbook.isIn(zip)) {
                throw new InputException(
                        Code.BAD_DATA, input.name() + " is an archive within an archive", "unpack the outer one");
            }
        }
        return Workbook.asCsv(input, choose(Workbook.sheetsIn(input), part, input));
    }

    private static List<String> dataIn(ZipArchive zip, Input input) {
        if (zip.files().contains("[Content_Types].xml") || zip.files().contains("META-INF/manifest.xml")) {
            throw new InputException(
                    Code.BAD_DATA, input.name() + " is a document, but not an xlsx workbook", "save it as xlsx or CSV");
        }
        return zip.files().stream()
                .filter(file -> !NOT_DATA.matcher(file).matches())
                .toList();
    }

    private static String choose(List<String> parts, @Nullable String wanted, Input input) {
        if (parts.isEmpty()) {
            throw new InputException(
                    Code.BAD_DATA, input.name() + " holds no table", "check that it is the right file");
        } else if (wanted == null ? parts.size() == 1 : parts.contains(wanted)) {
            return wanted == null ? parts.get(0) : wanted;
        }
        String all = String.join(", ", parts.subList(0, Math.min(parts.size(), 50)));
        throw new InputException(
                wanted == null ? Code.AMBIGUOUS_DATA : Code.NOT_FOUND,
                input.name() + (wanted == null ? " holds several tables" : " has no part called " + wanted),
                "choose one with --part: " + all);
    }
}
