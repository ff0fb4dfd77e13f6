package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.formats.table.Input;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cuts a file into blocks of whole lines, and reads them on several threads. */
final class BlockReader {
    private static final int LINES_PER_GRAIN = 128;

    private final InputStream in;
    private final CsvLayout layout;
    private final int blockBytes;
    private final Map<Integer, LineBlock> blocks = new TreeMap<>();
    private byte[] unfinishedLine = {};
    private int blocksTaken;
    private boolean ended;
    private boolean irregular;
    private long memoryLeft;

    private BlockReader(InputStream in, CsvLayout layout, int blockBytes) {
        this.in = in;
        this.layout = layout;
        this.blockBytes = blockBytes;
    }

    /** The blocks in the file's order. Empty if the file takes the general reader. */
    static Optional<List<LineBlock>> read(Input input, CsvLayout layout, Parallelism parallelism, long memoryBytes)
            throws IOException {
        try (InputStream in = input.open()) {
            BlockReader reader = new BlockReader(in, layout, parallelism.grain() * LINES_PER_GRAIN);
            reader.memoryLeft = memoryBytes;
            Threads.share(parallelism.workersFor(input.size() / LINES_PER_GRAIN), worker -> reader.work());
            return reader.irregular ? Optional.empty() : Optional.of(List.copyOf(reader.blocks.values()));
        }
    }

    private void work() {
        int width = layout.first().width();
        RawFields[] raw = Stream.generate(RawFields::new).limit(width).toArray(RawFields[]::new);
        byte[] bytes = new byte[blockBytes + 1];
        // A row has a delimiter or a line end for each column, and at least one more byte.
        int[][] scratch = new int[width][bytes.length / (width + 1) + 1];
        for (Lines lines = take(bytes); lines != null; lines = take(bytes)) {
            LineBlock block = new LineBlock(layout.syntax(), raw, scratch);
            int start = lines.number() == 0 ? firstRow(bytes, lines.end()) : 0;
            long before = memoryOf(raw);
            boolean regular = start >= 0 && block.read(bytes, start, lines.end());
            keep(
                    lines.number(),
                    block,
                    regular,
                    memoryOf(raw) - before + (long) Integer.BYTES * (width + 1) * block.rows);
        }
    }

    /** Where the first row begins, or -1 if that takes the general reader. */
    private int firstRow(byte[] bytes, int end) {
        long lines = layout.first().line() - (layout.hasHeader() ? 0 : 1);
        if (lines == 0) {
            return new String(bytes, 0, Math.min(end, 3), UTF_8).equals("\uFEFF") ? -1 : 0;
        }
        int position = 0;
        for (; lines > 0 && position < end; position++) {
            if (bytes[position] == '\r' && bytes[position + 1] != '\n') {
                return -1;
            }
            lines -= bytes[position] == '\n' ? 1 : 0;
        }
        return lines > 0 || new String(bytes, 0, position, UTF_8).indexOf('\uFFFD') >= 0 ? -1 : position;
    }

    private record Lines(int number, int end) {}

    private synchronized @Nullable Lines take(byte[] bytes) {
        if (ended || irregular) {
            return null;
        }
        System.arraycopy(unfinishedLine, 0, bytes, 0, unfinishedLine.length);
        int filled = unfinishedLine.length;
        try {
            filled += in.readNBytes(bytes, filled, blockBytes - filled);
        } catch (IOException reportedByTheGeneralReader) {
            irregular = true;
            return null;
        }
        ended = filled < blockBytes;
        if (ended && filled > 0 && bytes[filled - 1] != '\n') {
            bytes[filled++] = '\n';
        }
        int end = filled;
        while (end > 0 && bytes[end - 1] != '\n') {
            end--;
        }
        unfinishedLine = Arrays.copyOfRange(bytes, end, filled);
        irregular = end == 0 && !ended;
        return end == 0 ? null : new Lines(blocksTaken++, end);
    }

    private static long memoryOf(RawFields[] raw) {
        long bytes = 0;
        for (RawFields fields : raw) {
            bytes += fields.memoryAsValues();
        }
        return bytes;
    }

    private synchronized void keep(int number, LineBlock block, boolean regular, long memoryBytes) {
        memoryLeft -= memoryBytes;
        irregular |= !regular || memoryLeft < 0;
        blocks.put(number, block);
    }
}
