package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.StorageException;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantReadWriteLock;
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
    static final String DATA_FILE = NAME + ".mv.db";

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
    private final @Nullable Path file;
    /** Calls share it, and opening the file again takes it alone. */
    private final ReentrantReadWriteLock inUse = new ReentrantReadWriteLock();

    private JdbcConnectionPool pool;
    private boolean readOnly;
    private volatile boolean failed;
    private volatile boolean closed;

    /** Keeps the database open while the pool is idle. */
    private Connection anchor;

    private H2File(String url, String description, @Nullable Path file) {
        this.file = file;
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
        return new H2File(
                "jdbc:h2:retry:" + path + FILE_SETTINGS,
                folder.toString(),
                folder.toAbsolutePath().resolve(DATA_FILE));
    }

    static H2File inMemory() {
        return new H2File("jdbc:h2:mem:" + UUID.randomUUID(), "memory", null);
    }

    <T> T read(Calls<T> calls) {
        return call(false, calls);
    }

    private <T> T call(boolean writes, Calls<T> calls) {
        inUse.readLock().lock();
        try {
            if (needsReopening(writes) && inUse.getReadHoldCount() == 1) {
                inUse.readLock().unlock();
                try {
                    reopen(writes);
                } finally {
                    inUse.readLock().lock();
                }
            }
            try (Connection connection = pool.getConnection()) {
                return calls.on(connection);
            }
        } catch (SQLException failure) {
            failed = true;
            throw explain(failure);
        } catch (IOException unreadable) {
            throw damaged("its catalog cannot be read", unreadable);
        } finally {
            inUse.readLock().unlock();
        }
    }

    /** Runs the calls as one transaction, and returns when the disk has it. */
    <T> T write(Calls<T> calls) {
        return call(true, connection -> {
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

    private boolean needsReopening(boolean writes) {
        return file != null && !closed && (failed || (writes && readOnly));
    }

    /**
     * After a failed write H2 closes the file. Opening it again goes back to the last commit that the disk has. That takes a
     * write too, and the disk may still be full, so a reader opens it for reading only.
     */
    private void reopen(boolean writes) {
        inUse.writeLock().lock();
        try {
            if (!needsReopening(writes)) {
                return;
            }
            closeQuietly();
            failed = true;
            readOnly = !writes;
            anchor = connect();
            pool = newPool();
            failed = false;
        } finally {
            inUse.writeLock().unlock();
        }
    }

    private String url() {
        return readOnly ? url + ";ACCESS_MODE_DATA=r" : url;
    }

    private Connection connect() {
        if (file != null) {
            Recovery.findNewestState(file);
        }
        try {
            return requireNonNull(org.h2.Driver.load().connect(url(), new Properties()));
        } catch (SQLException failure) {
            throw explain(failure);
        }
    }

    private JdbcConnectionPool newPool() {
        JdbcConnectionPool created = JdbcConnectionPool.create(url(), "", "");
        created.setMaxConnections(MAX_CONNECTIONS);
        return created;
    }

    private StorageException explain(SQLException failure) {
        return explain(description, failure, failure.getErrorCode());
    }

    static StorageException explain(String description, Exception failure, int errorCode) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        if (errorCode == ErrorCode.OUT_OF_MEMORY) {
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
        } else if (errorCode == ErrorCode.DATABASE_IS_CLOSED || errorCode == ErrorCode.OBJECT_CLOSED) {
            return new StorageException(
                    Code.STORAGE_FAILURE, "the database in " + description + " was closed", "try again", failure);
        }
        return damaged(description, "H2 reports error " + errorCode, failure);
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
    public void close() {
        closed = true;
        closeQuietly();
    }
}
