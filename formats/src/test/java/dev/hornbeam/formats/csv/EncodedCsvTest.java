package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the quick reader to the general one. */
class EncodedCsvTest {
    private static final List<List<String>> KINDS = List.of(
            List.of("1", "0", "42", "999999999", "1073741824", "-7", "12345678901234"),
            List.of("1", "2.5", "-0.25", "3.0", "1e3"),
            List.of("abc", "東京", "7", "\"a,b\"", "\"say \"\"hi\"\"\"", "\"\"", "two words", "\"5\""),
            List.of("2026-01-31", "2026-02-01", "2026-02-01 10:00"),
            List.of("true", "false", "1"),
            List.of("03/04/2026", "25/04/2026", "1.234", "\"1,5\""));
    private static final List<String> ODD = List.of(
            "",
            "",
            "",
            " ",
            "007",
            "-0",
            " 5",
            "5 ",
            "a\"b",
            "\"a\"b",
            "\"open",
            "\"line\nbreak\"",
            "x\ry",
            "1,2",
            "1;2",
            "\uFEFF",
            "\uFFFD");

    @Test
    @Tag("slow")
    void whatTheQuickReaderTakesItReadsAlike(@TempDir Path folder) throws IOException {
        int taken = 0;
        for (int seed = 0; seed < 2500; seed++) {
            Random random = new Random(seed * 0x9E3779B97F4A7C15L);
            String text = file(random);
            Input input = Input.of(Files.write(
                    folder.resolve(seed % 10 == 0 ? "t.facts" : "t.csv"),
                    text.getBytes(seed % 25 == 1 ? StandardCharsets.ISO_8859_1 : UTF_8)));
            ReadOptions options = ReadOptions.parse(
                    seed % 7 == 0
                            ? Map.of(
                                    "type",
                                    "a="
                                            + List.of("text", "decimal", "boolean", "date")
                                                    .get(seed % 4))
                            : Map.of());
            Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
            Optional<EncodedCsv> quick = EncodedCsv.quickly(
                    input,
                    options,
                    List.of(),
                    TableFile.Listener.SILENT,
                    new TableFile.Bulk(() -> dictionary, Long.MAX_VALUE),
                    new Parallelism(3, 1));
            if (quick.isPresent()) {
                taken++;
                EncodedCsv general = assertDoesNotThrow(
                        () -> rowByRow(
                                CsvTable.open(input, options, List.of(), TableFile.Listener.SILENT)
                                        .orElseThrow(),
                                dictionary),
                        text);
                assertThat(contents(quick.get())).as("seed %d%n%s", seed, text).isEqualTo(contents(general));
            }
        }
        assertThat(taken).isBetween(500, 2400);
    }

    private static List<Object> contents(EncodedCsv csv) {
        return List.of(
                csv.table().columns(),
                csv.table().notes(),
                Arrays.stream(csv.rows().columns())
                        .map(ids ->
                                Arrays.toString(Arrays.copyOf(ids, csv.rows().size())))
                        .toList());
    }

    private static String file(Random random) {
        List<List<String>> columns = Stream.generate(() -> KINDS.get(random.nextInt(KINDS.size())))
                .limit(1 + random.nextInt(3))
                .toList();
        String delimiter = List.of(",", ",", ";", "\t").get(random.nextInt(4));
        String lineEnd = random.nextInt(4) == 0 ? "\r\n" : "\n";
        int oddness = List.of(10, 60, 1000).get(random.nextInt(3));
        StringJoiner lines =
                new StringJoiner(lineEnd, random.nextInt(10) == 0 ? "\uFEFF" : "", random.nextBoolean() ? lineEnd : "");
        if (random.nextInt(5) > 0) {
            lines.add(String.join(delimiter, List.of("a", "b", "c").subList(0, columns.size())));
        }
        for (int row = random.nextInt(40); row > 0; row--) {
            lines.add(
                    random.nextInt(40) == 0
                            ? ""
                            : columns.stream()
                                    .map(kind -> random.nextInt(oddness) == 0 ? ODD : kind)
                                    .map(kind -> kind.get(random.nextInt(kind.size())))
                                    .collect(joining(delimiter)));
        }
        return lines.toString();
    }

    private static EncodedCsv rowByRow(CsvTable table, Dictionary coding) {
        TableBuilder rows = new TableBuilder(table.columns().size(), Memory.UNCOUNTED);
        table.read(row -> rows.add(row, coding));
        Slice all = new Slice();
        rows.show(0, rows.size(), all);
        return new EncodedCsv(table, new TableFile.Batch(all.columns(), rows.size(), coding, 1));
    }
}
