package dev.hornbeam.storage.store;

import dev.hornbeam.storage.file.RecordFile;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;

/** Fills a new file with whole tables, whose rows are taken as they are. */
final class Rebuild {
    private static final int BYTES_AT_A_TIME = 8 << 20;
    private static final int BYTES_PER_ROW = 64;

    private final RecordFile file;
    private final BlockWriter blocks;
    private final Map<String, TableVersion> tables = new HashMap<>();

    Rebuild(RecordFile file) {
        this.file = file;
        this.blocks = new BlockWriter(file);
    }

    /** If the rows throw, the table is left out. */
    void add(TableDefinition definition, Iterator<Row> rows) {
        TableVersion version = TableVersion.empty(definition, tables.size() + 1L, file);
        while (rows.hasNext()) {
            Changes some = new Changes();
            for (long bytes = 0; bytes < BYTES_AT_A_TIME && rows.hasNext(); ) {
                Row row = new Row(
                        version.totals.lastId() + some.size() + 1, rows.next().values());
                some.insert(row);
                bytes += BYTES_PER_ROW + row.bytes();
            }
            version = blocks.fold(version.with(some));
        }
        tables.put(definition.name(), version);
    }

    Map<String, TableVersion> tables() {
        return tables;
    }

    void finish(long commit, Map<String, String> sources) {
        Map<Long, byte[]> records = new HashMap<>();
        Catalog.EMPTY.then(commit, tables, Map.of(), sources, Receipts.NONE, file, records);
        file.sync(file.write(records, null));
    }
}
