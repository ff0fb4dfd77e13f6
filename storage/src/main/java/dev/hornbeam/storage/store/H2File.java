package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.transform.diagnostic.Code;
import dev.hornbeam.transform.diagnostic.InputException;
import dev.hornbeam.transform.diagnostic.StorageException;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import java.util.UUID;
import org.h2.api.ErrorCode;
import org.h2.jdbcx.JdbcConnectionPool;
import org.jspecify.annotations.Nullable;

/** The H2 database behind a store. Only fixed SQL with numbered tables and columns reaches it, never a user's text. */
final class H2File implements AutoCloseable {
    /** Some JDBC calls. */
    interface Calls<T> {
        T on(Connection connection) throws SQLException, IOException;
    }

    static final String NAME = "hornbeam";

    /**
     * H2 writes each commit at once, and {@link #write} syncs it, so freed space need not be kept for long. The retry:
     * prefix keeps an interrupted thread from closing the file for everyone.
     */
    private static final String FILE_SETTINGS =
            ";WRITE_DELAY=0;RETENTION_TIME=1000;TRACE_LEVEL_FILE=0;MAX_COMPACT_TIME=500";

    private static final String SETTINGS =
            ";DB_CLOSE_ON_EXIT=FALSE;LOCK_TIMEOUT=600000;OPTIMIZE_REUSE_RESULTS=FALSE;MAX_MEMORY_ROWS=2147483647";
    private static final int MAX_CONNECTIONS = 1024;

    private final String url;
    private final String description;
    private JdbcConnectionPool pool;

    /** Keeps the database open while the pool is idle. */
    private Connection anchor;

    private H2File(String url, String description) {
        this.url = url + SETTINGS;
        this.description = description;
        this.anchor = connect();
        this.pool = newPool();
    }

    static H2File in(Path folder) {
        String path = folder.toAbsolutePath().resolve(NAME).toString();
        if (path.contains(";") || (path.contains("\\") && File.separatorChar != '\\')) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "the path of a database cannot contain ; or a backslash",
                    "choose another folder than " + folder);
        }
        return new H2File("jdbc:h2:retry:" + path + FILE_SETTINGS, folder.toString());
    }

    static H2File inMemory() {
        return new H2File("jdbc:h2:mem:" + UUID.randomUUID(), "memory");
    }

    <T> T read(Calls<T> calls) {
        try (Connection connection = healthyPool().getConnection()) {
            return calls.on(connection);
        } catch (SQLException failure) {
            throw explain(failure);
        } catch (IOException unreadable) {
            throw damaged("its catalog cannot be read", unreadable);
        }
    }

    /** Runs the calls as one transaction, and returns when the disk has it. */
    <T> T write(Calls<T> calls) {
        return read(connection -> {
            connection.setAutoCommit(false);
            T result = calls.on(connection);
            connection.commit();
            execute(connection, "CHECKPOINT SYNC");
            return result;
        });
    }

    static boolean execute(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return statement.execute(sql);
        }
    }

    StorageException damaged(String symptom, @Nullable Throwable cause) {
        return damaged(description, symptom, cause);
    }

    static StorageException damaged(String where, String symptom, @Nullable Throwable cause) {
        return new StorageException(
                Code.DATABASE_DAMAGED,
                "the database in " + where + " is damaged: " + symptom,
                "restore a backup into a new folder with hornbeam restore FILE --db FOLDER",
                cause);
    }

    /** After a failed write H2 closes the file. Opening it again goes back to the last commit that the disk has. */
    private synchronized JdbcConnectionPool healthyPool() throws SQLException {
        if (!anchor.isValid(0)) {
            closeQuietly();
            anchor = connect();
            pool = newPool();
        }
        return pool;
    }

    private Connection connect() {
        try {
            return requireNonNull(org.h2.Driver.load().connect(url, new Properties()));
        } catch (SQLException failure) {
            throw explain(failure);
        }
    }

    private JdbcConnectionPool newPool() {
        JdbcConnectionPool created = JdbcConnectionPool.create(url, "", "");
        created.setMaxConnections(MAX_CONNECTIONS);
        return created;
    }

    private StorageException explain(SQLException failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        if (failure.getErrorCode() == ErrorCode.OUT_OF_MEMORY) {
            return new StorageException(
                    Code.STORAGE_FAILURE,
                    "H2 ran out of memory",
                    "give Java more with HORNBEAM_JAVA_OPTS=-Xmx4g",
                    failure);
        } else if (root instanceof IOException && !(root instanceof EOFException)) {
            return new StorageException(
                    Code.STORAGE_FAILURE,
                    "the database in " + description + " could not be read or written: " + root.getMessage(),
                    "free some disk space or check the folder's permissions, and try again; what was committed is safe",
                    failure);
        } else if (failure.getErrorCode() == ErrorCode.DATABASE_IS_CLOSED
                || failure.getErrorCode() == ErrorCode.OBJECT_CLOSED) {
            return new StorageException(
                    Code.STORAGE_FAILURE, "the database in " + description + " was closed", "try again", failure);
        }
        return damaged("H2 reports error " + failure.getErrorCode(), failure);
    }

    private void closeQuietly() {
        pool.dispose();
        try {
            anchor.close();
        } catch (SQLException alreadyBroken) {
            // Every commit was synced when it was made, so a failed close loses nothing.
        }
    }

    @Override
    public synchronized void close() {
        closeQuietly();
    }
}
