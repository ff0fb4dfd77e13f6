package dev.hornbeam.storage.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The whole records of a data file, found by their markers and checksums alone, so that no damage to H2's own pages hides one. */
public final class CarvedRecords implements RecordSource, AutoCloseable {
    private static final int WINDOW_BYTES = 1 << 20;

    private final String where;
    private final FileChannel file;

    /** The file is only appended to, so the last copy of a record is the newest. */
    private final Map<Long, Long> positions = new HashMap<>();

    public CarvedRecords(Location location) throws IOException {
        this.where = location.folder().toString();
        this.file = FileChannel.open(location.dataFile());
        for (long at = 0; at < file.size(); ) {
            at = carveFrom(at);
        }
    }

    public boolean isEmpty() {
        return positions.isEmpty();
    }

    @Override
    public ByteBuffer read(long key) {
        try {
            Long position = positions.get(key);
            byte[] frame = position == null ? null : frameAt(position);
            if (frame == null) {
                throw FileFaults.damaged(where, "a record is lost", null);
            }
            return Frames.contents(frame);
        } catch (IOException failure) {
            throw FileFaults.explain(where, failure);
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    /** Returns where to go on. */
    private long carveFrom(long start) throws IOException {
        ByteBuffer window = Seals.read(file, start, WINDOW_BYTES + Integer.BYTES);
        long offset = 0;
        while (offset < WINDOW_BYTES) {
            byte[] frame = window.getInt((int) offset) == Frames.MARKER ? frameAt(start + offset) : null;
            if (frame != null) {
                positions.put(Frames.key(frame), start + offset);
            }
            offset += frame == null ? 1 : frame.length;
        }
        return start + offset;
    }

    private byte @Nullable [] frameAt(long position) throws IOException {
        long length = Frames.HEADER_BYTES
                + (long) Frames.contentLength(
                        Seals.read(file, position, Frames.HEADER_BYTES).array());
        if (length < Frames.HEADER_BYTES
                || length
                        > Math.min(file.size() - position, Runtime.getRuntime().maxMemory() / 4)) {
            return null;
        }
        byte[] frame = Seals.read(file, position, Math.toIntExact(length)).array();
        return Frames.isWhole(frame) ? frame : null;
    }
}
