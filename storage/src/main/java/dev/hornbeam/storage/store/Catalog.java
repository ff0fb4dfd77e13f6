package dev.hornbeam.storage.store;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.schema.Binary;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The H2 tables that say what a database holds. A commit takes effect when its rows here do. */
final class Catalog {
    /** The layout of a database, and of its backups. See docs/storage.md before changing either. */
    static final int FORMAT_VERSION = 1;

    record Contents(Map<String, TableVersion> tables, Map<String, String> ruleSets) {}

    private final H2File file;

    Catalog(H2File file) {
        this.file = file;
    }

    /** The number of the last commit, or -1 if the database has not been set up. */
    long commitNumber() {
        return file.read(connection -> {
            if (!tableNames(connection).contains("STORE")) {
                return -1L;
            }
            try (Statement select = connection.createStatement();
                    ResultSet store = select.executeQuery("SELECT * FROM STORE")) {
                if (!store.next()) {
                    return -1L;
                }
                requireKnownFormat("this database", store.getInt("FORMAT_VERSION"));
                return store.getLong("COMMIT_NUMBER");
            }
        });
    }

    static void requireKnownFormat(String what, int version) {
        if (version > FORMAT_VERSION) {
            throw new StorageException(
                    Code.NEWER_FORMAT,
                    what + " has format version " + version + ", which is newer than the " + FORMAT_VERSION
                            + " that this Hornbeam reads",
                    "upgrade Hornbeam; nothing was changed",
                    null);
        }
    }

    /** Each step can be repeated, in case an earlier attempt was cut short. */
    void setUp() {
        file.write(connection -> H2File.execute(connection, """
                CREATE TABLE IF NOT EXISTS CATALOG(NAME VARCHAR PRIMARY KEY, NUMBER BIGINT NOT NULL, ENTRY VARBINARY NOT NULL);
                CREATE TABLE IF NOT EXISTS RULE_SETS(NAME VARCHAR PRIMARY KEY, SOURCE VARCHAR NOT NULL);
                CREATE TABLE IF NOT EXISTS STORE(FORMAT_VERSION INT NOT NULL, COMMIT_NUMBER BIGINT NOT NULL);
                INSERT INTO STORE VALUES (%d, 0)""".formatted(FORMAT_VERSION)));
    }

    Contents read() {
        return file.read(connection -> {
            Contents contents = new Contents(new HashMap<>(), new HashMap<>());
            try (Statement select = connection.createStatement()) {
                try (ResultSet tables = select.executeQuery("SELECT NAME, NUMBER, ENTRY FROM CATALOG")) {
                    while (tables.next()) {
                        contents.tables().put(tables.getString(1), decode(tables.getLong(2), tables.getBytes(3)));
                    }
                }
                try (ResultSet rules = select.executeQuery("SELECT NAME, SOURCE FROM RULE_SETS")) {
                    while (rules.next()) {
                        contents.ruleSets().put(rules.getString(1), rules.getString(2));
                    }
                }
            }
            return contents;
        });
    }

    /** The numbers of all H2 tables of rows, whether the catalog names them or not. */
    List<Long> diskTableNumbers() {
        return file.read(Catalog::tableNames).stream()
                .filter(name -> name.matches("T[0-9]+"))
                .map(name -> Long.valueOf(name.substring(1)))
                .toList();
    }

    /** Records how {@code after} differs from {@code before}. */
    void write(Connection connection, Snapshot before, Snapshot after, long commitNumber)
            throws SQLException, IOException {
        for (String name : union(before.tables().keySet(), after.tables().keySet())) {
            TableVersion version = after.tables().get(name);
            if (version == null) {
                update(connection, "DELETE FROM CATALOG WHERE NAME = ?", name);
            } else if (version != before.tables().get(name)) {
                update(connection, "MERGE INTO CATALOG VALUES (?, ?, ?)", name, version.disk().number, encode(version));
            }
        }
        Map<String, String> oldRules = before.structure().ruleSets();
        for (String name : union(oldRules.keySet(), after.structure().ruleSets().keySet())) {
            String source = after.structure().ruleSets().get(name);
            if (source == null) {
                update(connection, "DELETE FROM RULE_SETS WHERE NAME = ?", name);
            } else if (!source.equals(oldRules.get(name))) {
                update(connection, "MERGE INTO RULE_SETS VALUES (?, ?)", name, source);
            }
        }
        update(connection, "UPDATE STORE SET COMMIT_NUMBER = ?", commitNumber);
    }

    private static List<String> union(Set<String> left, Set<String> right) {
        return Stream.concat(left.stream(), right.stream()).distinct().toList();
    }

    private static void update(Connection connection, String sql, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            statement.executeUpdate();
        }
    }

    private static Set<String> tableNames(Connection connection) throws SQLException {
        Set<String> names = new HashSet<>();
        try (ResultSet tables = connection.getMetaData().getTables(null, "PUBLIC", null, null)) {
            while (tables.next()) {
                names.add(tables.getString("TABLE_NAME"));
            }
        }
        return names;
    }

    private static byte[] encode(TableVersion version) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        Binary.writeDefinition(version.definition(), out);
        for (ColumnUse use : version.totals.uses()) {
            out.writeBoolean(use.hasNull());
            out.writeInt(use.scale());
        }
        out.writeLong(version.totals.lastId());
        out.writeLong(version.totals.rowCount());
        out.writeLong(version.totals.checksum());
        return bytes.toByteArray();
    }

    private TableVersion decode(long number, byte[] entry) throws IOException {
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(entry));
        TableDefinition definition = Binary.readDefinition(in);
        List<ColumnUse> uses = new ArrayList<>();
        while (uses.size() < definition.columns().size()) {
            uses.add(new ColumnUse(in.readBoolean(), in.readInt()));
        }
        return TableVersion.current(
                definition,
                new DiskTable(number, definition, file),
                new Totals(in.readLong(), in.readLong(), in.readLong(), uses));
    }
}
