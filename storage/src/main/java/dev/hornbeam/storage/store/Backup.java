package dev.hornbeam.storage.store;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.schema.Binary;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A snapshot as one gzip stream. It holds only data, so restoring a stranger's file runs nothing, and gzip's checksum covers all of it. */
public final class Backup {
    private static final long MAGIC = 0x486F726E6265616DL;
    /**
     * That of the layout of a backup, which holds rows and not blocks. Version 1 has no objects but rule sets. Versions 2 and 3
     * differ as those of a database do.
     */
    private static final int VERSION = 3;

    private static final int BUFFER = 1 << 16;

    private Backup() {}

    /** Reads the rows from the disk, not the cache, so a damaged table fails the backup. */
    public static void write(Snapshot snapshot, OutputStream destination) throws IOException {
        GZIPOutputStream compressed = new GZIPOutputStream(destination, BUFFER);
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(compressed, BUFFER));
        out.writeLong(MAGIC);
        out.writeInt(VERSION);
        out.writeInt(snapshot.tables().size());
        for (TableVersion table : snapshot.tables().values()) {
            Binary.writeDefinition(table.definition(), out);
            out.writeLong(table.rowCount());
            for (Iterator<Row> rows = table.scanDisk(); rows.hasNext(); ) {
                for (Value value : rows.next().values()) {
                    Binary.writeValue(value, out);
                }
            }
        }
        Map<String, String> sources = new TreeMap<>(snapshot.shownSources());
        out.writeInt(sources.size());
        for (Map.Entry<String, String> rules : sources.entrySet()) {
            Binary.writeText(rules.getKey(), out);
            Binary.writeText(rules.getValue(), out);
        }
        out.flush();
        compressed.finish();
    }

    /** Whether a file begins as a backup does. */
    public static boolean isOne(Path file) {
        try (InputStream packed = Files.newInputStream(file);
                DataInputStream in = new DataInputStream(new GZIPInputStream(packed))) {
            return in.readLong() == MAGIC;
        } catch (IOException another) {
            return false;
        }
    }

    /** Makes the transaction hold just what the backup does, and says in words what that is. */
    public static String restore(Input backup, boolean replace, Transaction into) {
        String name = backup.name();
        // A backup of an earlier release may hold temporary tables.
        into.show(TemporaryNames.ALL_SCHEMAS);
        Snapshot old = into.snapshot();
        if (!replace && !(old.tables().isEmpty() && old.sources.isEmpty())) {
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "this database is not empty",
                    "restore into a new folder, or give --replace to lose what it holds");
        }
        old.tables().keySet().forEach(into::drop);
        old.sources.keySet().forEach(key -> into.setSource(key, Optional.empty()));
        try (InputStream source = backup.openRaw()) {
            DataInputStream in =
                    new DataInputStream(new BufferedInputStream(new GZIPInputStream(source, BUFFER), BUFFER));
            if (in.readLong() != MAGIC) {
                throw new IOException("it does not begin as one");
            }
            int version = in.readInt();
            if (version > VERSION) {
                throw FileFaults.newerFormat(name, version, VERSION);
            }
            for (int left = Binary.readCount(in); left > 0; left--) {
                restoreTable(in, into);
            }
            for (int left = Binary.readCount(in); left > 0; left--) {
                into.setSource(Binary.readText(in), Optional.of(Binary.readText(in)));
            }
            // Reading the end is what makes gzip compare its checksum.
            if (in.read() >= 0) {
                throw new IOException("it goes on past its end");
            }
        } catch (IOException | InputException failure) {
            String reason = failure instanceof IOException unreadable
                    ? FileProblems.reason(unreadable)
                    : ((InputException) failure).firstError().message();
            throw new InputException(
                    Code.BAD_DATA,
                    name + " is damaged, or is not a Hornbeam backup: " + reason,
                    "restore another backup; nothing was changed");
        }
        Snapshot restored = into.snapshot();
        return restored.tables().size() + " tables with "
                + restored.tables().values().stream()
                        .mapToLong(TableVersion::rowCount)
                        .sum() + " rows, and " + restored.structure().ruleSets().size() + " rule sets";
    }

    private static void restoreTable(DataInputStream in, Transaction into) throws IOException {
        TableDefinition definition = Binary.readDefinition(in);
        into.define(definition, unused -> {});
        // The rows passed their checks when they were stored, and a later release may read a check otherwise.
        into.skipChecks(definition.name());
        for (long left = in.readLong(); left > 0; left--) {
            List<Value> row = new ArrayList<>();
            while (row.size() < definition.columns().size()) {
                row.add(Binary.readValue(in));
            }
            into.insert(definition.name(), row);
        }
    }
}
