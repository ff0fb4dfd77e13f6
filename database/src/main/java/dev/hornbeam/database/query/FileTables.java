package dev.hornbeam.database.query;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.formats.TableFiles;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.value.Column;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Tables read straight from files into memory, for commands that keep nothing. */
public final class FileTables {

    private final Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
    private final Map<String, Table> tables = new HashMap<>();
    private final Map<String, List<Column>> columns = new LinkedHashMap<>();

    private final Map<String, Boolean> repeats = new HashMap<>();
    private final Set<String> unread = new TreeSet<>();

    /** The data files of a folder, by the name of their table. */
    public static Map<String, Path> filesIn(Path folder) {
        Map<String, Path> files = new TreeMap<>();
        try (Stream<Path> listing = Files.list(folder)) {
            for (Path file : listing.sorted().toList()) {
                String name = file.getFileName().toString();
                Path other = TableFiles.DATA_FILE.matcher(name).matches() && !Files.isDirectory(file)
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

    /** {@code declared} are the columns that the program gives the table, if it does. Guesses go to {@code warn}. Returns false if the file is empty. */
    public boolean add(
            String name,
            Input input,
            ReadOptions options,
            List<Column> declared,
            TableFile.Listener listener,
            Consumer<String> warn) {
        TableFile file = TableFiles.open(
                        input, options, declared, listener, new TableFile.Bulk(() -> dictionary, Long.MAX_VALUE))
                .orElse(null);
        if (file == null) {
            return false;
        }
        List<TableFile.Batch> batches = new ArrayList<>();
        TableBuilder rows = new TableBuilder(file.columns().size(), Memory.UNCOUNTED);
        if (!file.readBatches(batches::add)) {
            file.read(row -> rows.add(row, dictionary));
        } else if (batches.size() > 1) {
            batches.forEach(batch -> rows.addAll(new Table(batch.columns(), batch.size(), Memory.UNCOUNTED)));
        }
        Slice all = new Slice();
        rows.show(0, rows.size(), all);
        if (batches.size() == 1) {
            all.show(batches.get(0).columns(), 0, batches.get(0).size());
        }
        file.guesses().forEach(guess -> warn.accept(input.name() + ": " + guess));
        tables.put(
                name,
                new Table(
                        Arrays.stream(file.positionsOf(declared))
                                .mapToObj(column -> all.columns()[column])
                                .toArray(int[][]::new),
                        all.to(),
                        Memory.UNCOUNTED));
        columns.put(name, file.columnsAs(declared));
        return true;
    }

    /** A table without rows, for a file that does not even have a header. */
    public void addEmpty(String name, List<Column> own) {
        tables.put(name, new TableBuilder(own.size(), Memory.UNCOUNTED).build());
        columns.put(name, own);
    }

    /** Notes a file that the program has no use for. */
    public void addUnread(String name) {
        unread.add(name);
    }

    public KnowledgeBase knowledge() {
        return new KnowledgeBase(
                List.of(),
                new Schema(
                        columns,
                        unread,
                        name -> repeats.computeIfAbsent(
                                name, unused -> requireNonNull(tables.get(name)).hasRepeatedRow())),
                Facts.of(tables, dictionary),
                name -> requireNonNull(tables.get(name)).profile(),
                name -> requireNonNull(tables.get(name)).size(),
                Meter.NONE);
    }
}
