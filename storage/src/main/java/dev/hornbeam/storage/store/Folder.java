package dev.hornbeam.storage.store;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import dev.hornbeam.storage.file.FileFaults;
import dev.hornbeam.storage.file.Location;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A database's folder: the lock that keeps other processes out, and the mark that shows if commits have gone missing. */
final class Folder implements AutoCloseable {

    /** Closing any channel on a file drops the process's lock on it, so a held file must not be opened again. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path name;
    private final Path path;
    private final RandomAccessFile mark;

    private Folder(Path name, Path path, RandomAccessFile mark) {
        this.name = name;
        this.path = path;
        this.mark = mark;
    }

    static boolean holdsDatabase(Path folder) {
        return Files.exists(folder.resolve(Location.DATA_FILE)) || Files.exists(folder.resolve(Location.LOCK_FILE));
    }

    /** A lock file alone would pass for an empty database. */
    static void forgetIfUnused(Path folder) {
        if (!Files.exists(folder.resolve(Location.DATA_FILE))) {
            folder.resolve(Location.LOCK_FILE).toFile().delete();
        }
    }

    static Folder lock(Path folder) {
        try {
            Path path = (Files.isDirectory(folder) ? folder : PrivateFiles.createFolder(folder)).toRealPath();
            if (!HELD.add(path)) {
                throw inUse(folder);
            }
            Folder locked = null;
            try {
                locked = tryLock(folder, path);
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

    private static @Nullable Folder tryLock(Path name, Path path) throws IOException {
        RandomAccessFile file =
                new RandomAccessFile(path.resolve(Location.LOCK_FILE).toFile(), "rw");
        if (file.getChannel().tryLock() == null) {
            file.close();
            return null;
        }
        // A server that was killed has left its address, at which another database may be served by now.
        path.resolve(Location.SERVER_URL_FILE).toFile().delete();
        keepOthersOut(path);
        return new Folder(name, path, file);
    }

    /** A folder that holds other things too is left as it is, since others may need those. */
    private static void keepOthersOut(Path folder) {
        List<String> names = List.of(Objects.requireNonNullElse(folder.toFile().list(), new String[0]));
        names.stream().filter(Location::isOwnFile).map(folder::resolve).forEach(PrivateFiles::restrict);
        if (names.stream().allMatch(Location::isOwnFile)) {
            PrivateFiles.restrict(folder);
        }
    }

    private static StorageException inUse(Path folder) {
        return new StorageException(
                Code.DATABASE_IN_USE,
                "the database in " + folder + " is in use by another process",
                "stop that process; or, if it is a server, ask it over HTTP or JDBC",
                null);
    }

    /**
     * The number of a commit that was once synced. A file that has lost its end looks like one whose last write was
     * torn; this is how the two are told apart.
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

    /** Throws if a later commit than this one was once synced. */
    void requireCommit(long found) {
        if (found < markedCommit()) {
            throw FileFaults.damaged(
                    name.toString(), "its file has lost the last " + (markedCommit() - found) + " commits", null);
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
