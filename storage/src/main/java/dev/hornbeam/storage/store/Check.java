package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.file.CarvedRecords;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.file.RecordFile;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * What is whole in a database, and what is not. Neither checking nor salvaging changes its file.
 *
 * @param whole in words
 * @param problems a line for each
 */
public record Check(String whole, List<String> problems) {
    /** Reads every record that the database needs, and checks the seal of every chunk of its file. */
    public static Check of(Path path) {
        Location location = Location.of(path);
        if (location.dataFile().toFile().length() > 0 && RecordFile.formatOf(location) == 1) {
            return ofFormatOne(location);
        }
        try (Store store = Store.open(location, 0);
                Lease lease = store.lease().showing(TemporaryNames.ALL_SCHEMAS)) {
            List<String> problems = new ArrayList<>();
            List<TableVersion> tables = new ArrayList<>();
            lease.snapshot().tables().values().forEach(table -> tables.add(wholePart(table, "damaged", problems)));
            OptionalLong damage = store.file.findDamage();
            if (problems.isEmpty() && damage.isPresent()) {
                problems.add("the file is damaged before byte " + damage.getAsLong()
                        + ", though every row can still be read");
            }
            return new Check(describe(tables, lease.snapshot().structure().ruleSets()), problems);
        }
    }

    /** Copies what is whole to a new folder. Keys and rules are not checked, so a row may refer to one that was lost. */
    public static Check salvage(Path path, Path target) {
        if (Folder.holdsDatabase(target)) {
            throw new InputException(
                    Code.ALREADY_EXISTS, target + " already holds a database", "salvage into a new folder");
        }
        Location location = Location.of(path);
        List<String> problems = new ArrayList<>();
        try (Folder source = Folder.lock(path);
                CarvedRecords records = new CarvedRecords(location)) {
            int format = RecordFile.formatOf(location);
            if (format > FileFaults.FORMAT_VERSION) {
                throw FileFaults.newerFormat("this database", format, FileFaults.FORMAT_VERSION);
            }
            Catalog catalog = records.isEmpty() ? null : read(records, problems);
            Folder locked = Folder.lock(target);
            try (locked;
                    RecordFile file = RecordFile.draft(Location.of(target))) {
                Rebuild rebuild = new Rebuild(file);
                Contents contents = catalog == null
                        ? copyFormatOne(location, target, rebuild::add, problems)
                        : copy(catalog, rebuild, problems);
                noteLostCommits(source, contents.commit(), problems);
                rebuild.finish(contents.commit(), contents.ruleSets());
                file.adopt();
                return new Check(describe(rebuild.tables().values(), contents.ruleSets()), problems);
            } catch (RuntimeException failure) {
                Folder.forgetIfUnused(target);
                throw failure;
            }
        } catch (IOException failure) {
            throw FileFaults.explain(path.toString(), failure);
        }
    }

    private record Contents(long commit, Map<String, String> ruleSets) {}

    private static Catalog read(CarvedRecords records, List<String> problems) {
        return Catalog.read(records, new Catalog.Reading() {
            @Override
            public void needs(long key, int bytes) {}

            @Override
            public void lost(String what, StorageException failure) {
                problems.add("lost: " + what);
            }
        });
    }

    private static Contents copy(Catalog catalog, Rebuild into, List<String> problems) {
        catalog.tables()
                .values()
                .forEach(table -> into.add(
                        table.version().definition(),
                        wholePart(table.version(), "lost", problems).scanDisk()));
        return new Contents(catalog.commit(), catalog.sources());
    }

    private static Check ofFormatOne(Location location) {
        try (Folder folder = Folder.lock(location.folder())) {
            List<String> problems = new ArrayList<>();
            long[] tablesAndRows = new long[2];
            Contents contents = copyFormatOne(
                    location,
                    location.folder(),
                    (definition, rows) -> {
                        long count = 0;
                        for (; rows.hasNext(); rows.next()) {
                            count++;
                        }
                        tablesAndRows[0]++;
                        tablesAndRows[1] += count;
                    },
                    problems);
            noteLostCommits(folder, contents.commit(), problems);
            return new Check(describe(tablesAndRows[0], tablesAndRows[1], contents.ruleSets()), problems);
        }
    }

    /** That format has one checksum for a whole table. */
    private static Contents copyFormatOne(
            Location location, Path scratch, BiConsumer<TableDefinition, Iterator<Row>> into, List<String> problems) {
        try (FormatOne old = FormatOne.open(location, scratch)) {
            for (FormatOne.Table table : old.tables()) {
                try {
                    into.accept(table.definition(), old.rows(table));
                } catch (StorageException failure) {
                    requireDamage(failure);
                    problems.add("lost: table " + table.definition().name());
                }
            }
            return new Contents(old.commit(), old.ruleSets());
        }
    }

    /** The table without the blocks that cannot be read. A block is lost only once salvage has looked for another copy. */
    private static TableVersion wholePart(TableVersion table, String verdict, List<String> problems) {
        List<Block> whole = new ArrayList<>();
        long lost = 0;
        for (Block block : table.baseline.blocks) {
            try {
                block.read(
                        table.baseline.table.source(),
                        new Dictionary(Memory.UNCOUNTED),
                        new int[table.arity() + 1][block.rows()],
                        0);
                whole.add(block);
            } catch (StorageException failure) {
                requireDamage(failure);
                long rows = block.liveRows()
                        - table.changes().deleted().stream()
                                .filter(row -> row.id() >= block.firstId() && row.id() <= block.lastId())
                                .count();
                problems.add(verdict + ": " + rows + " of the " + table.rowCount() + " rows of table "
                        + table.definition().name() + ", those added as numbers " + block.firstId() + " to "
                        + block.lastId());
                lost += rows;
            }
        }
        RowCounts before = table.baseline.totals;
        return table.on(whole, new RowCounts(before.lastId(), before.rowCount() - lost, before.uses()))
                .with(table.changes());
    }

    private static void noteLostCommits(Folder folder, long found, List<String> problems) {
        if (found < folder.markedCommit()) {
            problems.add("lost: the last " + (folder.markedCommit() - found) + " commits");
        }
    }

    private static void requireDamage(StorageException failure) {
        if (failure.firstError().code() != Code.DATABASE_DAMAGED) {
            throw failure;
        }
    }

    private static String describe(Collection<TableVersion> tables, Map<String, String> ruleSets) {
        return describe(
                tables.size(), tables.stream().mapToLong(TableVersion::rowCount).sum(), ruleSets);
    }

    private static String describe(long tables, long rows, Map<String, String> ruleSets) {
        return tables + " tables with " + rows + " rows, and "
                + Structure.of(new TreeMap<>(), ruleSets).ruleSets().size() + " rule sets";
    }
}
