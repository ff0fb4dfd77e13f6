package dev.hornbeam.storage.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.h2.store.fs.FileBaseDefault;

/**
 * A data file as H2 sees it: without the banner that names its format, and only up to its last {@linkplain Seals sealed} chunk.
 *
 * <p>It holds H2 to three rules. Chunks are only appended, so nothing that was synced is ever overwritten. A chunk is synced
 * before anything else is written, so only the last can be torn and the header is never ahead. Opening writes nothing.
 */
final class SealedChannel extends FileBaseDefault {
    /** It stands where H2 looks for both copies of its header, so that an earlier release refuses the file, and leaves it alone. */
    private static final int BANNER_BYTES = 2 * Seals.BLOCK;

    private static final int FIRST_CHUNK = BANNER_BYTES + 2 * Seals.BLOCK;
    private static final String BANNER = "Hornbeam database, format ";
    private static final Pattern BANNER_VERSION = Pattern.compile(BANNER + "([0-9]{1,9})\n");

    private final FileChannel file;
    private final long version;
    private volatile long end;
    private long syncedEnd;
    private boolean written;

    private SealedChannel(FileChannel file, long end, long version) {
        this.file = file;
        this.end = end;
        this.syncedEnd = end;
        this.version = version;
    }

    /** The file must be empty. */
    static SealedChannel create(FileChannel file) throws IOException {
        writeBanner(file);
        return new SealedChannel(file, BANNER_BYTES, 0);
    }

    /** Over an earlier banner this changes one byte of each copy, so a power cut leaves each either old or new. */
    private static void writeBanner(FileChannel file) throws IOException {
        byte[] banner = (BANNER + FileFaults.FORMAT_VERSION + "\n").getBytes(ISO_8859_1);
        write(file, ByteBuffer.allocate(BANNER_BYTES).put(0, banner).put(Seals.BLOCK, banner), 0);
    }

    /** Whatever lies beyond {@code length} is taken to be no part of the file. */
    static SealedChannel open(FileChannel file, long length, String where) throws IOException {
        for (long end = Math.min(length, file.size()) / Seals.BLOCK * Seals.BLOCK;
                end > FIRST_CHUNK;
                end -= Seals.BLOCK) {
            Optional<Seals.Chunk> last = Seals.endingAt(end, FIRST_CHUNK, file);
            if (last.isPresent()) {
                return new SealedChannel(file, end, last.get().version());
            }
        }
        throw FileFaults.damaged(where, "its file holds no whole commit", null);
    }

    /** The format that the banner names. A file without one has version 1. Of two copies that differ, the lower counts. */
    static int formatOf(FileChannel file) throws IOException {
        Matcher banner = BANNER_VERSION.matcher(
                new String(Seals.read(file, 0, BANNER_BYTES).array(), ISO_8859_1));
        return banner.results()
                .mapToInt(copy -> Integer.parseInt(copy.group(1)))
                .filter(format -> format > 1)
                .min()
                .orElse(1);
    }

    /** That of H2's store, as the file was found. */
    long version() {
        return version;
    }

    synchronized long syncedLength() {
        return syncedEnd;
    }

    synchronized boolean hasBeenWritten() {
        return written;
    }

    /** Reads all of the file, and returns the end of the last stretch that is not a sealed chunk, if there is one. */
    OptionalLong findBrokenSeal() throws IOException {
        for (long at = syncedLength(); at > FIRST_CHUNK; ) {
            Optional<Seals.Chunk> chunk = Seals.endingAt(at, FIRST_CHUNK, file);
            if (chunk.isEmpty()) {
                return OptionalLong.of(at);
            }
            at = chunk.get().start();
        }
        return OptionalLong.empty();
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // Readers must not wait for a sync.
    public int read(ByteBuffer into, long position) throws IOException {
        return position + into.remaining() > size() ? -1 : file.read(into, BANNER_BYTES + position);
    }

    @Override
    public synchronized int write(ByteBuffer bytes, long position) throws IOException {
        long start = BANNER_BYTES + position;
        int length = bytes.remaining();
        if (start != end && start + length != FIRST_CHUNK) {
            throw new IOException("H2 tried to write over what the file holds");
        }
        if (!written && formatOf(file) < FileFaults.FORMAT_VERSION) {
            // An earlier release would misread what follows. Either sync below makes this last.
            writeBanner(file);
        }
        if (!written && file.size() > end) {
            // What a crash left of a chunk must not come to stand behind a new one.
            file.truncate(end);
            file.force(true);
        } else if (!written || end > syncedEnd) {
            // A process that was killed may not have synced its last chunk.
            force(true);
        }
        written = true;
        if (start >= FIRST_CHUNK) {
            Seals.seal(bytes, start);
        }
        write(file, bytes, start);
        end = Math.max(end, start + length);
        return length;
    }

    @Override
    public long size() {
        return end - BANNER_BYTES;
    }

    @Override
    public synchronized void force(boolean metaData) throws IOException {
        file.force(metaData);
        syncedEnd = end;
    }

    /** Space comes back when the file is copied. */
    @Override
    protected void implTruncate(long length) throws IOException {
        throw new IOException("H2 tried to cut the file short");
    }

    /** The folder's lock keeps other processes out. */
    @Override
    public FileLock tryLock(long position, long size, boolean shared) {
        return new FileLock(this, position, size, shared) {
            @Override
            public boolean isValid() {
                return true;
            }

            @Override
            public void release() {}
        };
    }

    /** Takes back what has not been synced, if it can, so that a write that was refused does not appear later. */
    @Override
    protected synchronized void implCloseChannel() throws IOException {
        try (file) {
            if (written && file.size() > syncedEnd) {
                file.truncate(syncedEnd);
            }
        }
    }

    private static void write(FileChannel file, ByteBuffer bytes, long position) throws IOException {
        for (long at = position; bytes.hasRemaining(); ) {
            at += file.write(bytes, at);
        }
    }
}
