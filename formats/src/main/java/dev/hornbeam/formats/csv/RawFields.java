package dev.hornbeam.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The distinct fields that one thread has seen in one column, as bytes, numbered from 0. */
final class RawFields {
    private static final int BYTES_PER_FIELD = 160;

    private final IntList starts = new IntList(Memory.UNCOUNTED);
    private final IntList hashes = new IntList(Memory.UNCOUNTED);
    private byte[] bytes = new byte[64];
    private int[] buckets = new int[16];

    RawFields() {
        starts.add(0);
    }

    int size() {
        return hashes.size();
    }

    /** About what the fields take by the time that they are values in a dictionary. */
    long memoryAsValues() {
        return (long) BYTES_PER_FIELD * size() + 4L * starts.get(size());
    }

    int intern(byte[] from, int start, int end) {
        int hash = 0;
        for (int i = start; i < end; i++) {
            hash = 31 * hash + from[i];
        }
        hash *= 0x9E3779B9;
        int bucket = firstBucket(hash);
        for (; buckets[bucket] != 0; bucket = (bucket + 1) & (buckets.length - 1)) {
            int field = buckets[bucket] - 1;
            if (hashes.get(field) == hash
                    && Arrays.equals(bytes, starts.get(field), starts.get(field + 1), from, start, end)) {
                return field;
            }
        }
        int used = starts.get(size());
        if (end - start > bytes.length - used) {
            bytes = Arrays.copyOf(bytes, Math.multiplyExact(2, Math.addExact(used, end - start)));
        }
        System.arraycopy(from, start, bytes, used, end - start);
        starts.add(used + end - start);
        buckets[bucket] = hashes.add(hash) + 1;
        if (size() > buckets.length / 2) {
            rehash();
        }
        return size() - 1;
    }

    /** The field without its quotes. Null if the general reader must judge it, since it is not UTF-8 or may make its row an empty one. */
    @Nullable
    String text(int field, Syntax syntax) {
        String text = new String(bytes, starts.get(field), starts.get(field + 1) - starts.get(field), UTF_8);
        if (text.indexOf('\uFFFD') >= 0 || (text.isBlank() && !syntax.verbatim())) {
            return null;
        }
        return syntax.quotes() && text.charAt(0) == '"'
                ? text.substring(1, text.length() - 1).replace("\"\"", "\"")
                : text;
    }

    private int firstBucket(int hash) {
        return (hash ^ hash >>> 15) & (buckets.length - 1);
    }

    private void rehash() {
        buckets = new int[buckets.length * 2];
        for (int field = 0; field < size(); field++) {
            int bucket = firstBucket(hashes.get(field));
            while (buckets[bucket] != 0) {
                bucket = (bucket + 1) & (buckets.length - 1);
            }
            buckets[bucket] = field + 1;
        }
    }
}
