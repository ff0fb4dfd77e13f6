package dev.hornbeam.database.query;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.storage.FileProblems;
import dev.hornbeam.storage.csv.CsvOptions;
import dev.hornbeam.storage.csv.CsvTable;
import dev.hornbeam.storage.csv.EncodedCsv;
import dev.hornbeam.storage.csv.Input;
import dev.hornbeam.storage.csv.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tables read straight from files into memory, for commands that keep nothing. */
public final class FileTables {
    public static final Pattern DATA_FILE = Pattern.compile("(?i)[^.].*\\.(csv|tsv|facts)(\\.gz)?");

    private final Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, List<Column>> columns = new LinkedHashMap<>();

    private final Set<String> unread = new TreeSet<>();

    /** The data files of a folder, by the name of their table. */
    public static Map<String, Path> filesIn(Path folder) {
        Map<String, Path> files = new TreeMap<>();
        try (Stream<Path> listing = Files.list(folder)) {
            for (Path file : listing.sorted().toList()) {
                String name = file.getFileName().toString();
                Path other = DATA_FILE.matcher(name).matches() && !Files.isDirectory(file)
                        ? files.put(Names.ofFile(name), file)
                        : null;
                if (other != null) {
                    throw sameTable(other.toString(), file.toString(), Names.ofFile(name));
                }
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(folder, failure);
        }
        return files;
    }

    public static InputException sameTable(String file, String other, String table) {
        return new InputException(
                Code.BAD_DATA,
                file + " and " + other + " would both be the table " + table,
                "rename or remove one of them");
    }

    /** {@code declared} are the columns that the program gives the table, if it does. Guesses go to {@code warn}. */
    public void add(
            String name,
            Input input,
            CsvOptions options,
            List<Column> declared,
            CsvTable.Listener listener,
            Consumer<String> warn) {
        Optional<EncodedCsv> opened = EncodedCsv.read(input, options, declared, listener, dictionary);
        if (opened.isEmpty() && declared.isEmpty()) {
            throw CsvTable.emptyFile(input);
        } else if (opened.isEmpty()) {
            return;
        }
        CsvTable csv = opened.get().table();
        csv.guesses().forEach(guess -> warn.accept(input.name() + ": " + guess));
        int[] order = csv.positionsOf(declared);
        int[][] ordered = Arrays.stream(order)
                .mapToObj(column -> opened.get().columns()[column])
                .toArray(int[][]::new);
        tables.put(name, new Table(ordered, opened.get().size(), Memory.UNCOUNTED));
        columns.put(name, csv.columnsAs(declared));
    }

    /** Notes a file that the program has no use for. */
    public void addUnread(String name) {
        unread.add(name);
    }

    public World world() {
        return new World(
                List.of(),
                new Schema(columns, unread),
                Facts.of(tables, dictionary),
                name -> requireNonNull(tables.get(name)).profile(),
                name -> requireNonNull(tables.get(name)).size());
    }
}
