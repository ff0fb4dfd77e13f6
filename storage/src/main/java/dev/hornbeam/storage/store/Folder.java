package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.FileProblems;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A database's folder: the lock that keeps other processes out, and the mark that shows if commits have gone missing. */
final class Folder implements AutoCloseable {

    private static final String LOCK_FILE = H2File.NAME + ".lock";

    /** Closing any channel on a file drops the process's lock on it, so a held file must not be opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final RandomAccessFile mark;

    private Folder(Path path, RandomAccessFile mark) {
        this.path = path;
        this.mark = mark;
    }

    static boolean holdsDatabase(Path folder) {
        return Files.exists(folder.resolve(H2File.DATA_FILE)) || Files.exists(folder.resolve(LOCK_FILE));
    }

    static Folder lock(Path folder) {
        try {
            Path path = (Files.isDirectory(folder) ? folder : Files.createDirectories(folder)).toRealPath();
            if (!HELD.add(path)) {
                throw inUse(folder);
            }
            Folder locked = null;
            try {
                locked = tryLock(path);
            } finally {
                if (locked == null) {
                    HELD.remove(path);
                }
            }
            if (locked == null) {
                throw inUse(folder);
            }
            return locked;
        } catch (IOException failure) {
            throw new StorageException(
                    Code.STORAGE_FAILURE,
                    "cannot use " + folder + " as a database folder: " + FileProblems.reason(failure),
                    "give --db a folder that you can write to",
                    failure);
        }
    }

    private static @Nullable Folder tryLock(Path path) throws IOException {
        RandomAccessFile file = new RandomAccessFile(path.resolve(LOCK_FILE).toFile(), "rw");
        if (file.getChannel().tryLock() == null) {
            file.close();
            return null;
        }
        return new Folder(path, file);
    }

    private static StorageException inUse(Path folder) {
        return new StorageException(
                Code.DATABASE_IN_USE,
                "the database in " + folder + " is in use by another process",
                "stop that process; or, if it is a server, give --db its URL, such as http://localhost:8642",
                null);
    }

    /**
     * The number of a commit that was once synced. H2 opens a file that has lost its end by going back to an older
     * state without a word; this is how that is noticed.
     */
    long markedCommit() {
        try {
            mark.seek(0);
            return mark.length() < Long.BYTES ? 0 : mark.readLong();
        } catch (IOException unreadable) {
            return 0;
        }
    }

    void mark(long commit) {
        try {
            mark.seek(0);
            mark.write(ByteBuffer.allocate(Long.BYTES).putLong(commit).array());
        } catch (IOException unwritable) {
            // The commit itself is safe, and an older mark is still true.
        }
    }

    /** H2 would take a missing or empty file for a new database. */
    boolean hasLostItsData() {
        return markedCommit() > 0 && path.resolve(H2File.DATA_FILE).toFile().length() == 0;
    }

    /** Makes the names of new files last. */
    void sync() {
        for (Path directory : new Path[] {path, requireNonNull(path.resolve(".."))}) {
            try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
                channel.force(true);
            } catch (IOException notOnThisSystem) {
                // Windows cannot open a folder, and does not need to.
            }
        }
    }

    @Override
    public void close() {
        try {
            mark.close();
        } catch (IOException ignored) {
            // The lock goes with the process at the latest.
        }
        HELD.remove(path);
    }
}
