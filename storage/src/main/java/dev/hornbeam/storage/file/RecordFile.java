package dev.hornbeam.storage.file;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Records under numbered keys. Writes wait in a batch, and the first writer that needs it on the disk syncs it for all. The
 * file only grows; once enough of it is garbage, the live records are copied to a new file.
 */
public final class RecordFile implements RecordSource, AutoCloseable {
    /** The file is copied when it holds this much that nothing needs, and that is also a fifth of it. */
    private static final long LEAST_WASTE_BYTES = 2 << 20;

    private static final int WASTE_SHARE = 5;

    /** About what H2 adds to a record, and what it is given in one chunk while a file is copied. */
    private static final int BYTES_AROUND_A_RECORD = 32;

    private static final int CHUNK_BYTES = 8 << 20;

    /** Writes that reach the disk together, or not at all. */
    public static final class Batch {
        private final Map<Long, byte[]> frames = new TreeMap<>();
        private volatile boolean synced;
        private volatile @Nullable StorageException failure;

        public boolean hasFailed() {
            return failure != null;
        }
    }

    private final @Nullable Location location;
    private final String where;

    /** Held while the store is written or replaced. */
    private final Object writing = new Object();

    /** Readers share it, and take turns only with the moment in which the store is replaced. */
    private final ReentrantReadWriteLock replacing = new ReentrantReadWriteLock();

    /** The size of each record that something may still read. */
    private final NavigableMap<Long, Integer> needed = new TreeMap<>();

    private final AtomicLong lastKey = new AtomicLong();
    private final AtomicLong failedCopies = new AtomicLong();
    private long neededBytes;
    private long syncs;

    /** No copy is tried before the file has this length, so that one that fails is not tried again at every commit. */
    private long lengthForNextCopy;

    private Batch open = new Batch();
    private volatile H2Store store;
    private volatile boolean broken;
    private volatile boolean closed;
    private boolean namesUnsynced;
    private boolean isDraft;

    private RecordFile(@Nullable Location location, H2Store store) {
        this.location = location;
        this.where = location == null ? "memory" : location.folder().toString();
        this.store = store;
        this.lastKey.set(store.lastKey);
    }

    public static RecordFile inMemory() {
        return new RecordFile(null, H2Store.inMemory());
    }

    /** The format version of a folder's data file. */
    public static int formatOf(Location location) {
        try (FileChannel file = location.reach(location.dataFile()).open("r")) {
            return SealedChannel.formatOf(file);
        } catch (IOException failure) {
            throw FileFaults.explain(location.folder().toString(), failure);
        }
    }

    public static RecordFile open(Location location) {
        RecordFile file = new RecordFile(location, openStore(location, Long.MAX_VALUE));
        // The process that gave the file its name may have been killed before it synced that.
        file.namesUnsynced = true;
        file.discardDraft(null);
        return file;
    }

    /** A new file, which counts for nothing until it is {@linkplain #adopt adopted}. */
    public static RecordFile draft(Location location) {
        RecordFile file = new RecordFile(location, draftStore(location));
        file.isDraft = true;
        return file;
    }

    /** Puts a draft in the place of the folder's data file. */
    public void adopt() {
        synchronized (writing) {
            try {
                requireNonNull(location).adoptDraft();
                isDraft = false;
                location.syncNames();
            } catch (IOException | RuntimeException failure) {
                throw FileFaults.explain(where, failure);
            }
        }
    }

    public String where() {
        return where;
    }

    public long newKey() {
        return lastKey.incrementAndGet();
    }

    /** Says that a record which was there when the file was opened is needed. */
    public void keep(long key, int bytes) {
        lastKey.accumulateAndGet(key, Math::max);
        synchronized (needed) {
            Integer before = needed.put(key, bytes + BYTES_AROUND_A_RECORD);
            neededBytes += bytes + BYTES_AROUND_A_RECORD - (before == null ? 0 : before);
        }
    }

    /** Says that nothing will read these records again. */
    public void release(Collection<Long> keys) {
        synchronized (needed) {
            for (long key : keys) {
                neededBytes -= Objects.requireNonNullElse(needed.remove(key), 0);
                if (location == null && !closed) {
                    store.remove(key);
                }
            }
        }
    }

    @Override
    public ByteBuffer read(long key) {
        return Frames.contents(frame(key));
    }

    /** Adds records to the batch that is open. It fails if the one that they build on, {@code earlier}, has. */
    public synchronized Batch write(Map<Long, byte[]> records, @Nullable Batch earlier) {
        if (earlier != null && earlier.failure != null) {
            throw earlier.failure;
        }
        records.forEach((key, contents) -> open.frames.put(key, Frames.of(key, contents)));
        return open;
    }

    /** Returns when the disk has the batch. If this throws, the file is as it was before the batch. */
    public void sync(Batch batch) {
        if (!batch.synced) {
            synchronized (writing) {
                if (!batch.synced && batch.failure == null) {
                    flush(takeOpenBatch());
                }
            }
        }
        if (batch.failure != null) {
            throw batch.failure;
        }
    }

    public long syncs() {
        synchronized (writing) {
            return syncs;
        }
    }

    /** How often the file could not be copied, and so kept its waste. */
    public long failedCopies() {
        return failedCopies.get();
    }

    /** Copies the file if much of it is waste. Writers wait meanwhile, and readers do not. */
    public void reclaim() {
        if (location == null || !isWasteful()) {
            return;
        }
        synchronized (writing) {
            if (closed || broken || !isWasteful()) {
                return;
            }
            H2Store copy = null;
            try {
                copy = draftStore(location);
                copyTo(copy);
                location.adoptDraft();
            } catch (IOException | RuntimeException | OutOfMemoryError noRoomOrDamaged) {
                // The old file is still whole and in its place.
                lengthForNextCopy = length() + Math.max(LEAST_WASTE_BYTES, length() / WASTE_SHARE);
                discardDraft(copy);
                failedCopies.incrementAndGet();
                LoggerFactory.getLogger(RecordFile.class)
                        .warn(
                                "compaction failed, so the file keeps growing; nothing is lost: {}",
                                FileFaults.explain(where, noRoomOrDamaged)
                                        .firstError()
                                        .message());
                return;
            }
            namesUnsynced = true;
            lengthForNextCopy = 0;
            replaceStore(copy);
        }
    }

    /** Reads every chunk of the file. Returns a place near which it is not as it was written, if there is one. */
    public OptionalLong findDamage() {
        synchronized (writing) {
            try {
                return store.channel == null ? OptionalLong.empty() : store.channel.findBrokenSeal();
            } catch (IOException failure) {
                throw FileFaults.explain(where, failure);
            }
        }
    }

    @Override
    public void close() {
        synchronized (writing) {
            closed = true;
            if (isDraft) {
                discardDraft(store);
            } else if (!broken) {
                store.close();
            }
        }
    }

    private synchronized Batch takeOpenBatch() {
        Batch taken = open;
        open = new Batch();
        return taken;
    }

    private void flush(Batch batch) {
        try {
            mend();
            if (namesUnsynced) {
                requireNonNull(location).syncNames();
            }
            namesUnsynced = false;
            batch.frames.forEach(store::put);
            store.commit();
            batch.frames.forEach((key, frame) -> keep(key, frame.length));
            syncs++;
            batch.synced = true;
        } catch (IOException | RuntimeException | AssertionError | OutOfMemoryError failure) {
            fail(batch, closed ? wasClosed() : FileFaults.explain(where, failure));
            if (location != null) {
                broken = true;
                store.abandon();
            }
        } finally {
            batch.frames.clear();
        }
    }

    /** What has been written since may build on the batch, and so fails with it. */
    private synchronized void fail(Batch batch, StorageException failure) {
        batch.failure = failure;
        takeOpenBatch().failure = failure;
    }

    /** After a failed write H2 closes its store. Opening it again at the last sync writes nothing, so it works on a full disk. */
    private void mend() {
        if (closed) {
            throw wasClosed();
        }
        if (broken && !isDraft) {
            replaceStore(openStore(requireNonNull(location), length()));
            broken = false;
        }
    }

    private byte[] frame(long key) {
        byte[] frame;
        try {
            frame = get(key);
        } catch (RuntimeException | AssertionError perhapsAWriteFailed) {
            synchronized (writing) {
                try {
                    mend();
                    frame = get(key);
                } catch (RuntimeException | AssertionError failure) {
                    throw FileFaults.explain(where, failure);
                }
            }
        }
        if (frame == null || !Frames.isWhole(frame) || Frames.key(frame) != key) {
            throw FileFaults.damaged(
                    where, "a record " + (frame == null ? "is missing" : "does not match its checksum"), null);
        }
        return frame;
    }

    private byte @Nullable [] get(long key) {
        replacing.readLock().lock();
        try {
            if (broken || closed) {
                throw wasClosed();
            }
            return store.get(key);
        } finally {
            replacing.readLock().unlock();
        }
    }

    private long length() {
        return requireNonNull(store.channel).syncedLength();
    }

    private boolean isWasteful() {
        long length = length();
        synchronized (needed) {
            return length - neededBytes >= Math.max(LEAST_WASTE_BYTES, length / WASTE_SHARE)
                    && length >= lengthForNextCopy;
        }
    }

    private void copyTo(H2Store copy) throws IOException {
        List<Long> keys;
        synchronized (needed) {
            keys = List.copyOf(needed.keySet());
        }
        long unsaved = 0;
        for (long key : keys) {
            byte[] frame = frame(key);
            copy.put(key, frame);
            unsaved += frame.length;
            if (unsaved > CHUNK_BYTES) {
                copy.commit();
                unsaved = 0;
            }
        }
        copy.commit();
    }

    private void replaceStore(H2Store next) {
        H2Store old = store;
        replacing.writeLock().lock();
        try {
            store = next;
        } finally {
            replacing.writeLock().unlock();
        }
        old.abandon();
    }

    private void discardDraft(@Nullable H2Store draft) {
        if (draft != null) {
            draft.abandon();
        }
        requireNonNull(location).draftFile().toFile().delete();
    }

    private StorageException wasClosed() {
        return new StorageException(
                Code.STORAGE_FAILURE, "the database in " + where + " was closed", "try again", null);
    }

    private static H2Store openStore(Location location, long length) {
        String where = location.folder().toString();
        try {
            FileChannel file = location.reach(location.dataFile()).open("rw");
            try {
                return H2Store.on(SealedChannel.open(file, length, where), where);
            } catch (IOException | RuntimeException | AssertionError failure) {
                file.close();
                throw failure;
            }
        } catch (IOException | RuntimeException | AssertionError failure) {
            throw FileFaults.explain(where, failure);
        }
    }

    private static H2Store draftStore(Location location) {
        String where = location.folder().toString();
        try {
            location.reach(location.draftFile()).delete();
            PrivateFiles.createFile(location.draftFile());
            FileChannel file = location.reach(location.draftFile()).open("rw");
            try {
                return H2Store.on(SealedChannel.create(file), where);
            } catch (IOException | RuntimeException failure) {
                file.close();
                throw failure;
            }
        } catch (IOException | RuntimeException failure) {
            throw FileFaults.explain(where, failure);
        }
    }
}
