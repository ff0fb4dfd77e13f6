package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
    private static final Path SAMPLES = Path.of("src/test/resources/csv");

    @TempDir
    Path folder;

    /** The columns with their types, then each row, all on one line. */
    private static String read(Path file, String options) {
        Map<String, String> given = new HashMap<>();
        Pattern.compile("([a-z-]+)=(\\S+)")
                .matcher(options)
                .results()
                .forEach(option -> given.put(option.group(1), option.group(2)));
        CsvTable table = CsvTable.open(Input.of(file), ReadOptions.parse(given), List.of(), TableFile.Listener.SILENT)
                .orElseThrow();
        StringJoiner shown = new StringJoiner(" / ")
                .add(table.columns().stream()
                        .map(column -> column.name() + ":" + column.type().id())
                        .collect(joining(" ")));
        table.read(row -> shown.add(
                row.stream().map(value -> Printer.value(value.canonical())).collect(joining(" "))));
        return shown.toString();
    }

    private Path file(String escaped) throws IOException {
        return Files.writeString(folder.resolve("t.csv"), escaped.translateEscapes());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            bom-quoted-header.csv               # src:text dst:text / a b
            empty-and-null.csv                  # a:text b:text / '' null / x y
            leading-zeros.csv                   # id:text name:text / '007' x / '7' y
            one-column-with-semicolon.csv       # name:text / x / 'y;z'
            newline-in-quotes.csv               # id:integer note:text / 1 'x\\ny' / 2 'say "hi"'
            semicolons-decimal-comma-cp1252.csv # teil:text preis:decimal / 'Räder' 1.5 / 'Sattel' 12.25
            utf16-tabs.csv                      # from:text to:text / '東京' '大阪'
            title-and-empty-rows.csv            # employee_id:integer full_name:text manager_id:integer / 1 'Ann' null / 2 'Bo' 1
            numbers-without-header.csv          # c1:integer c2:integer / 1 2 / 2 3
            """)
    void readsTheSamples(String name, String expected) {
        assertThat(read(SAMPLES.resolve(name), "")).isEqualTo(expected);
    }

    @Test
    void typesComeFromTheWholeFile() {
        String table = read(SAMPLES.resolve("late-text.csv"), "");
        assertThat(table).startsWith("id:integer code:text / 1 '1' / 2 '2'");
        assertThat(table.split(" / ", -1)).hasSize(1 + 3001);
    }

    @ParameterizedTest
    @CsvSource({"open-quote.csv, 2", "long-row.csv, 3"})
    void aBadRowIsRefusedWithItsLine(String name, int line) {
        assertThat(catchThrowableOfType(InputException.class, () -> read(SAMPLES.resolve(name), ""))
                        .firstError()
                        .place()
                        .line())
                .isEqualTo(line);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            id,n\\n1234567890123456789012345,+4712\\n     # ``               # id:text n:text / '1234567890123456789012345' '+4712'
            a,b\\n12E3,-0\\n                              # ``               # a:text b:text / '12E3' '-0'
            a|b\\r1|x\\r2|y                               # ``               # a:integer b:text / 1 x / 2 y
            a, b\\n1, "x, y"\\n2, z\\n                    # ``               # a:integer b:text / 1 'x, y' / 2 z
            a, b\\n1,"x, y"\\n2, z\\n                     # ``               # a:integer b:text / 1 'x, y' / 2 z
            a,b,\\n1,2,\\n                                # ``               # a:integer b:integer / 1 2
            sep=;\\na;b\\nx,y;1\\n                        # ``               # a:text b:integer / 'x,y' 1
            a,a,\\n1,2,3\\n                               # ``               # a:integer a_2:integer c3:integer / 1 2 3
            k,n\\nx,"1,234,567"\\ny,"2,000.50"\\n         # ``               # k:text n:decimal / x 1234567 / y 2000.5
            k;n\\nx;1.234,5\\ny;1.000\\n                  # ``               # k:text n:decimal / x 1234.5 / y 1000
            price\\n1,5\\n2,25\\n                         # delimiter=;      # price:decimal / 1.5 / 2.25
            k;n\\nx;1,234\\n                              # decimal=comma    # k:text n:decimal / x 1.234
            k,d\\nx,03/04/2026\\ny,31/01/2026\\n          # ``               # k:text d:date / x date("2026-04-03") / y date("2026-01-31")
            k,d\\nx,03/04/2026\\n                         # date-order=mdy   # k:text d:date / x date("2026-03-04")
            a,b\\n3 Apr 2026,"April 3, 2026 1:05 PM"\\n   # ``               # a:date b:timestamp / date("2026-04-03") timestamp("2026-04-03 13:05:00")
            a,b\\nTRUE,NA\\nfalse,2\\n                    # null=NA          # a:boolean b:integer / true null / false 2
            a,b\\n007,1\\n                                # type=a=integer   # a:integer b:integer / 7 1
            x,y\\ny,z\\n                                  # header=false     # c1:text c2:text / x y / y z
            a,b,c\\n1,2,3\\n4,5,6\\n                      # skip-lines=1     # c1:integer c2:integer c3:integer / 1 2 3 / 4 5 6
            """)
    void readsWhatPeopleWrite(String content, String options, String expected) throws IOException {
        assertThat(read(file(content), options)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            k,d\\nx,03/04/2026\\n     # --date-order
            k;n\\nx;1,234\\n          # --decimal
            a,b\\n1,2\\n3\\n          # line 3
            a,b\\n1,2,3\\n4,5,6\\n    # line 2
            a,b\\n1,"x"y\\n           # closing quote
            price\\n1,5\\n2,25\\n     # line 2
            """)
    void refusesRatherThanGuesses(String content, String words) throws IOException {
        Path file = file(content);
        assertThatThrownBy(() -> read(file, ""))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "windows-1252"})
    void reSavesGiveTheSameRows(String charset) throws IOException {
        for (String delimiter : List.of(",", ";", "\t", "|")) {
            for (String lineEnd : List.of("\n", "\r\n", "\r")) {
                Path file = folder.resolve("t.csv.gz");
                try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
                    out.write("Staff\n\n Full Name ,ID\nZoë,1\n\"Ås\",2\n\n"
                            .replace(",", delimiter)
                            .replace("\n", lineEnd)
                            .getBytes(Charset.forName(charset)));
                }
                assertThat(read(file, "")).isEqualTo("full_name:text id:integer / 'Zoë' 1 / 'Ås' 2");
            }
        }
    }

    @Test
    void aDamagedByteInUtf8IsRefusedAndNotTakenForLegacyText() throws IOException {
        byte[] bytes = "a\nZoë\nÅs\nX\n".getBytes(UTF_8);
        bytes[bytes.length - 2] = (byte) 0xFF;
        Path file = Files.write(folder.resolve("t.csv"), bytes);
        assertThatThrownBy(() -> read(file, "")).hasMessageContainingAll("line 4", "--encoding");
    }
}
