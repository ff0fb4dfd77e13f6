package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import dev.hornbeam.storage.schema.Binary;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Properties;
import java.util.stream.Collectors;
import org.h2.mvstore.MVStore;

/**
 * Reads a database of format version 1, which is an H2 database with a table {@code T<number>(ID, C0, C1, …)} for each of its
 * own. H2 writes to a file as it opens it, so this works on a copy.
 */
final class FormatOne implements AutoCloseable {
    private static final int RECOVERY_ATTEMPTS = 3;
    private static final int VALUES_PER_PAGE = 1 << 15;

    /** Rows with ids above {@code lastId} belong to a write that was not committed. */
    record Table(long number, TableDefinition definition, long lastId, long rowCount, long checksum) {}

    private interface Reader<T> {
        T read(ResultSet row) throws SQLException, IOException;
    }

    private final String where;
    private final Path copy;
    private final Connection connection;
    private final boolean isSetUp;

    private FormatOne(String where, Path copy, Connection connection) throws SQLException {
        this.where = where;
        this.copy = copy;
        this.connection = connection;
        try (ResultSet store = connection.getMetaData().getTables(null, "PUBLIC", "STORE", null)) {
            this.isSetUp = store.next();
        }
    }

    static FormatOne open(Location location) {
        return open(location, location.folder());
    }

    /** The copy is made in {@code scratch}. */
    static FormatOne open(Location location, Path scratch) {
        Path copy = scratch.toAbsolutePath().resolve("hornbeam-old.mv.db");
        try {
            Files.copy(location.dataFile(), copy, StandardCopyOption.REPLACE_EXISTING);
            PrivateFiles.restrict(copy);
            return new FormatOne(location.folder().toString(), copy, connect(copy));
        } catch (IOException | SQLException | RuntimeException | AssertionError failure) {
            copy.toFile().delete();
            throw FileFaults.explain(location.folder().toString(), failure);
        }
    }

    /**
     * After a crash, H2 follows a chain of chunks from the file's header. Where reused space has broken that chain, it settles for
     * an older state. Only its recovery mode looks at every chunk, and that mode cannot stay on, since it reads a damaged page as empty.
     */
    static Connection connect(Path file) throws SQLException {
        for (int attempt = 0; version(opening(file)) != version(opening(file).recoveryMode()); attempt++) {
            if (attempt == RECOVERY_ATTEMPTS) {
                throw new SQLException("H2 cannot settle on its newest state");
            }
            // A commit and a clean close leave a header that points at the state which the scan found.
            try (MVStore store =
                    opening(file).recoveryMode().autoCommitDisabled().open()) {
                store.setRetentionTime(0);
                store.setVersionsToKeep(0);
                store.setStoreVersion(store.getStoreVersion() + 1);
                store.commit();
            }
        }
        String name = file.toString().substring(0, file.toString().length() - ".mv.db".length());
        if (name.contains(";")) {
            throw new SQLException(new IOException("H2 cannot open a file whose path contains ;"));
        }
        return requireNonNull(org.h2.Driver.load()
                .connect(
                        "jdbc:h2:" + Location.UNINTERRUPTIBLE + name
                                + ";TRACE_LEVEL_FILE=0;MAX_COMPACT_TIME=0;DB_CLOSE_ON_EXIT=FALSE",
                        new Properties()));
    }

    /** Zero if the database was never set up. */
    long commit() {
        return select("SELECT FORMAT_VERSION, COMMIT_NUMBER FROM STORE", row -> {
                    if (row.getInt(1) != 1) {
                        throw new IOException("it names another format");
                    }
                    return row.getLong(2);
                })
                .stream()
                .findFirst()
                .orElse(0L);
    }

    Map<String, String> ruleSets() {
        return select("SELECT NAME, SOURCE FROM RULE_SETS", row -> Map.entry(row.getString(1), row.getString(2)))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    List<Table> tables() {
        return select("SELECT NUMBER, ENTRY FROM CATALOG", row -> {
            DataInputStream in = new DataInputStream(new ByteArrayInputStream(row.getBytes(2)));
            TableDefinition definition = Binary.readDefinition(in);
            // What each column has held is worked out again.
            in.skipNBytes(definition.columns().size() * (1L + Integer.BYTES));
            return new Table(row.getLong(1), definition, in.readLong(), in.readLong(), in.readLong());
        });
    }

    /** At their end, the rows are checked against the catalog's count and checksum. */
    Iterator<Row> rows(Table table) {
        return new Iterator<>() {
            private Iterator<Row> page = Collections.emptyIterator();
            private long lastRead;
            private long count;
            private long checksum;

            @Override
            public boolean hasNext() {
                page = page.hasNext() ? page : pageAfter(lastRead, table).iterator();
                if (!page.hasNext() && (count != table.rowCount() || checksum != table.checksum())) {
                    throw FileFaults.damaged(
                            where,
                            "the rows of table " + table.definition().name() + " do not match their checksum",
                            null);
                }
                return page.hasNext();
            }

            @Override
            public Row next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                Row row = page.next();
                lastRead = row.id();
                count++;
                checksum += checksumOf(row);
                return row;
            }
        };
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException onlyOfTheCopy) {
            // It is deleted in any case.
        }
        copy.toFile().delete();
    }

    private List<Row> pageAfter(long id, Table table) {
        List<TableColumn> columns = table.definition().columns();
        String sql = "SELECT * FROM T" + table.number() + " WHERE ID > " + id + " AND ID <= " + table.lastId()
                + " ORDER BY ID LIMIT " + VALUES_PER_PAGE / columns.size();
        return select(sql, row -> {
            Value[] values = new Value[columns.size()];
            for (int i = 0; i < values.length; i++) {
                values[i] = JavaValues.read(row, i + 2, columns.get(i).type().valueType());
            }
            return new Row(row.getLong(1), Arrays.asList(values));
        });
    }

    private <T> List<T> select(String sql, Reader<T> reader) {
        List<T> found = new ArrayList<>();
        if (!isSetUp) {
            return found;
        }
        try (Statement select = connection.createStatement();
                ResultSet rows = select.executeQuery(sql)) {
            while (rows.next()) {
                found.add(reader.read(rows));
            }
            return found;
        } catch (SQLException failure) {
            throw FileFaults.explain(where, failure);
        } catch (IOException | InputException failure) {
            throw FileFaults.damaged(where, "its catalog cannot be read", failure);
        }
    }

    private static long checksumOf(Row row) {
        long hash = row.id();
        for (Value value : row.values()) {
            long part = value.isNull()
                    ? -1
                    : value instanceof Value.Int integer
                            ? integer.number()
                            : value.toString().hashCode();
            hash = (Long.rotateLeft(hash, 31) + part) * 0x9E3779B97F4A7C15L;
        }
        return hash ^ (hash >>> 32);
    }

    private static MVStore.Builder opening(Path file) {
        return new MVStore.Builder().fileName(Location.UNINTERRUPTIBLE + file);
    }

    private static long version(MVStore.Builder builder) {
        try (MVStore store = builder.readOnly().open()) {
            return store.getCurrentVersion();
        }
    }
}
