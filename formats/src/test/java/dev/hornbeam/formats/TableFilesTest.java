package dev.hornbeam.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hornbeam.formats.parquet.ParquetWriter;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Value;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The text files are model-written. The others were saved by pyarrow, openpyxl, SQLite and the usual packers. */
class TableFilesTest {
    private static final Path FILES = Path.of("src/test/resources/files");
    private static final String TYPES =
            "id:integer name:text price:decimal ratio:decimal ok:boolean day:date at:timestamp"
                    + " / 1 'Łąka' 1.5 0.1 true date(\"2026-01-31\") timestamp(\"2026-01-31 10:00:00.000001\")"
                    + " / null '' null 2.5 false null null / 3 null -0.25 null null date(\"1960-02-29\") null";

    @TempDir
    Path folder;

    private static TableFile open(Input input, String part) {
        return TableFiles.open(
                        input,
                        ReadOptions.parse(part == null ? Map.of() : Map.of("part", part)),
                        List.of(),
                        TableFile.Listener.SILENT,
                        TableFile.Bulk.NONE)
                .orElseThrow();
    }

    /** The columns with their types, then each row, all on one line. */
    private static String read(Path file, String part) {
        try (Input input = Input.of(file)) {
            TableFile table = open(input, part);
            StringJoiner shown = new StringJoiner(" / ")
                    .add(table.columns().stream()
                            .map(column -> column.name() + ":" + column.type().id())
                            .collect(joining(" ")));
            table.read(row -> shown.add(
                    row.stream().map(value -> Printer.value(value.canonical())).collect(joining(" "))));
            return shown.toString();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            wbs.csv         #       # task:text parent:text / '1' null / '1.1' '1' / '1.10' '1'
            null-word.csv   #       # id:integer boss:integer / 1 null / 2 1 / 3 2
            backslash-n.csv #       # src:integer dst:integer / 1 2 / 2 null
            space.txt       #       # c1:integer c2:integer / 1 2 / 2 3 / 3 4
            comments.txt    #       # c1:integer c2:integer / 1 2 / 2 3
            comment-mid.tsv #       # c1:integer c2:integer / 1 2 / 2 3
            toy.mtx         #       # c1:integer c2:integer / 1 2 / 2 3
            nodes.dmp       #       # c1:integer c2:integer c3:text / 1 1 root / 2 1 genus
            title2.csv      #       # id:integer name:text boss:integer / 1 'Ada' null / 2 'Bo' 1
            title-index.csv #       # c1:integer name:text pay:integer / 0 'Ada' 5 / 1 'Bo' 6
            rownames.csv    #       # row_name:text a:integer b:integer / r1 1 2 / r2 3 4
            e.json          #       # src:integer dst:integer / 1 2 / 2 3 / 3 4
            e.jsonl         #       # src:integer dst:integer / 1 2 / 2 3 / 3 4
            e.parquet       #       # src:integer dst:integer / 1 2 / 2 3
            nested.parquet  #       # id:integer tags:text / 1 '["a","b"]'
            e.db            #       # a:integer b:integer / 1 2
            two.db          # a     # n:text d:date / '9' date("2026-01-31") / '' null
            book.xlsx       # Staff # id:integer name:text hired:date pay:decimal zip:text / 1 'Ann, "A"' date("2020-02-29") 1.5 '007' / 2 'Bo' date("2021-01-01") 0.3 '12'
            uncomputed.xlsx #       # a:integer twice:text took:text / 1 '=A2*2' '30:00:00'
            movies.dat      #       # c1:integer c2:text c3:text / 1 'A (1995)' 'x|y' / 2 'B' 'y|z'
            license.zip     #       # id:integer kind:text / 1 'MIT'
            edge.csv.zst    #       # src:text dst:text / a b
            edge.csv.bz2    #       # src:text dst:text / a b
            edge.zip        #       # src:text dst:text / a b
            """)
    void anOrdinaryFileGivesTheRightTableWhateverItIsCalled(String file, String part, String table) throws IOException {
        assertThat(read(FILES.resolve(file), part)).isEqualTo(table);
        assertThat(read(Files.copy(FILES.resolve(file), folder.resolve("download")), part))
                .isEqualTo(table);
    }

    @ParameterizedTest
    @CsvSource({"wbs.csv,, 1.10 on line 4", "null-word.csv,, read NULL as null", "two.db, a, the text ''"})
    void theValueThatDecidedATypeIsNamed(String file, String part, String note) {
        try (Input input = Input.of(FILES.resolve(file))) {
            assertThat(open(input, part).notes().toString()).contains(note);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "predecessors.csv, --type after=text",
        "short.mtx, --skip-lines 2",
        "book.xlsx, '--part: Staff, Edges'",
        "two.db, '--part: a, b'"
    })
    void anAmbiguousFileNamesTheFlag(String file, String remedy) {
        assertThatThrownBy(() -> read(FILES.resolve(file), null))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(remedy);
    }

    @ParameterizedTest
    @ValueSource(strings = {"snappy", "zstd", "gzip", "lz4"})
    void parquetKeepsEveryTypeWhenReadAndWhenWritten(String codec) throws IOException {
        Path original = FILES.resolve("types-" + codec + ".parquet");
        Path copy = folder.resolve("copy.parquet");
        try (Input input = Input.of(original);
                OutputStream out = Files.newOutputStream(copy)) {
            TableFile table = open(input, null);
            List<List<Value>> rows = new ArrayList<>();
            table.read(row -> rows.add(List.copyOf(row)));
            ParquetWriter writer = new ParquetWriter(table.columns(), rows, out);
            for (List<Value> row : rows) {
                writer.add(row);
            }
            writer.finish();
        }
        assertThat(read(original, null)).isEqualTo(TYPES);
        assertThat(read(copy, null)).isEqualTo(TYPES);
    }

    /** The files have pages of 16 rows. In the first two, a column's dictionary fills up and its later pages do without. */
    @ParameterizedTest
    @ValueSource(strings = {"v1", "v2", "delta"})
    void parquetPagesOfEachKindGiveTheSameRowsSinglyAndInBatches(String kind) {
        List<List<Value>> expected = IntStream.range(0, 300)
                .mapToObj(i -> List.of(
                        i % 7 == 0 ? Value.NULL : Value.of((i - 150) * (i % 5 == 0 ? 1_000_000_000_000L : 1)),
                        Value.of(i % 9),
                        new Value.Decimal(BigDecimal.valueOf(i % 100 * 25L, 2)).canonical(),
                        i % 11 == 0 ? Value.NULL : Value.of("w" + i / 2),
                        i % 13 == 0
                                ? Value.NULL
                                : Value.of(
                                        List.of("[]", "[0]", "[0,1]", "[0,1,2]").get(i % 4))))
                .toList();
        try (Input input = Input.of(FILES.resolve("pages-" + kind + ".parquet"))) {
            TableFile table = TableFiles.open(
                            input,
                            ReadOptions.parse(Map.of()),
                            List.of(),
                            TableFile.Listener.SILENT,
                            new TableFile.Bulk(TableFile.Bulk.NONE.codings(), 1 << 20))
                    .orElseThrow();
            List<List<Value>> singly = new ArrayList<>();
            List<List<Value>> batched = new ArrayList<>();
            table.read(singly::add);
            table.readBatches(batch -> IntStream.range(0, batch.size())
                    .forEach(row -> batched.add(Arrays.stream(batch.columns())
                            .map(column -> batch.coding().decode(column[row]))
                            .toList())));
            assertThat(singly).isEqualTo(expected);
            assertThat(batched).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"e.json", "e.parquet", "e.db", "book.xlsx", "edge.csv.zst", "edge.csv.bz2", "edge.zip"})
    void aFileThatWasCutShortIsRefused(String file) throws IOException {
        byte[] whole = Files.readAllBytes(FILES.resolve(file));
        Path half = Files.write(folder.resolve(file), Arrays.copyOf(whole, whole.length / 2));
        assertThatThrownBy(() -> read(half, null)).isInstanceOf(InputException.class);
    }

    @Test
    void anUnknownBinaryFileIsCalledThat() throws IOException {
        byte[] noise = new byte[4096];
        new Random(1).nextBytes(noise);
        Path file = Files.write(folder.resolve("t.csv"), noise);
        assertThatThrownBy(() -> read(file, null)).hasMessageContaining("a binary file of a format that is not known");
    }

    @Test
    void aFileThatExpandsWithoutEndOrNestsTooDeepIsRefused() throws IOException {
        Path packed = folder.resolve("t.csv.zst");
        try (OutputStream out = new ZstdOutputStream(Files.newOutputStream(packed))) {
            byte[] megabyte = "\n".repeat(1 << 20).getBytes(UTF_8);
            for (int i = 0; i < 80; i++) {
                out.write(megabyte);
            }
        }
        Path nested = Files.writeString(folder.resolve("t.json"), "[".repeat(100_000));

        assertThatThrownBy(() -> read(packed, null))
                .isInstanceOf(LimitException.class)
                .hasMessageContaining("500 times");
        assertThatThrownBy(() -> read(nested, null))
                .isInstanceOf(LimitException.class)
                .hasMessageContaining("nests deeper");
    }
}
