package dev.hornbeam.storage.file;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Objects;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.LongDataType;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;
import org.jspecify.annotations.Nullable;

/** H2's store on one file, or in memory, with the maps that hold the frames of records. It writes only when it is told to. */
final class H2Store implements AutoCloseable {
    /** H2 writes a whole page for a change to any of its entries, so those that come with every commit are kept apart. */
    private static final int SMALL_BYTES = 1024;

    private static final int KEYS_PER_PAGE = 12;

    /** Hands H2 a channel that is open already. H2 makes instances of this by reflection. */
    public static final class Opened extends FilePathWrapper {
        private static final ThreadLocal<SealedChannel> CHANNEL = new ThreadLocal<>();

        static {
            FilePath.register(new Opened());
        }

        @Override
        public String getScheme() {
            return "hornbeam";
        }

        @Override
        public FileChannel open(String mode) {
            return requireNonNull(CHANNEL.get());
        }

        @Override
        public boolean canWrite() {
            return true;
        }

        @Override
        public @Nullable FilePath getParent() {
            return null;
        }
    }

    final @Nullable SealedChannel channel;

    /** The highest key of any record when it was opened, whether that is needed or not. */
    final long lastKey;

    private final MVStore store;
    private final MVMap<Long, byte[]> head;
    private final MVMap<Long, byte[]> small;
    private final MVMap<Long, byte[]> large;

    private H2Store(MVStore store, @Nullable SealedChannel channel) {
        this.store = store;
        this.channel = channel;
        store.setVersionsToKeep(0);
        this.head = map("head");
        this.small = map("small");
        this.large = map("large");
        this.lastKey = Math.max(
                Objects.requireNonNullElse(small.lastKey(), 0L), Objects.requireNonNullElse(large.lastKey(), 0L));
    }

    static H2Store inMemory() {
        return new H2Store(builder().open(), null);
    }

    /** Takes over the channel, and closes it if it fails. */
    static H2Store on(SealedChannel channel, String where) throws IOException {
        Opened.CHANNEL.set(channel);
        boolean opened = false;
        try {
            MVStore store = builder().fileName("hornbeam:" + Location.DATA_FILE).open();
            // H2 goes back to an older state, without a word, if a chunk that the newest needs is damaged.
            long named = DataUtils.readHexLong(store.getStoreHeader(), "version", 0);
            if (store.getCurrentVersion() != channel.version() || named > channel.version()) {
                throw FileFaults.damaged(where, "its newest state cannot be read", null);
            }
            store.setReuseSpace(false);
            store.setRetentionTime(0);
            H2Store maps = new H2Store(store, channel);
            opened = true;
            return maps;
        } finally {
            Opened.CHANNEL.remove();
            if (!opened) {
                channel.close();
            }
        }
    }

    /** Any thread may call this, also during a commit. */
    byte @Nullable [] get(long key) {
        MVStore.TxCounter reading = store.registerVersionUsage();
        try {
            byte[] frame = (key == RecordSource.HEAD ? head : small).get(key);
            return frame != null ? frame : large.get(key);
        } finally {
            store.deregisterVersionUsage(reading);
        }
    }

    void put(long key, byte[] frame) {
        (key == RecordSource.HEAD ? head : frame.length <= SMALL_BYTES ? small : large).put(key, frame);
    }

    void remove(long key) {
        small.remove(key);
        large.remove(key);
    }

    /** Returns when the disk has all that was put. */
    void commit() throws IOException {
        store.commit();
        if (channel != null) {
            channel.force(true);
        }
    }

    /** Leaves the mark of a clean close, which spares the next opening some checks, but only in a file that has been written. */
    @Override
    public void close() {
        if (channel != null && channel.hasBeenWritten()) {
            try {
                store.close();
            } catch (RuntimeException unwritable) {
                // Every commit was synced when it was made, so a failed close loses nothing.
            }
        }
        abandon();
    }

    void abandon() {
        try {
            store.closeImmediately();
        } catch (RuntimeException alreadyBroken) {
            // Nothing is left to do with it.
        }
    }

    private MVMap<Long, byte[]> map(String name) {
        return store.openMap(
                name,
                new MVMap.Builder<Long, byte[]>().keyType(LongDataType.INSTANCE).valueType(ByteArrayDataType.INSTANCE));
    }

    private static MVStore.Builder builder() {
        return new MVStore.Builder()
                .autoCommitDisabled()
                .autoCommitBufferSize(0)
                .cacheSize(4)
                .keysPerPage(KEYS_PER_PAGE);
    }
}
