package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;

/**
 * A set of tuples of one width, numbered from 0 in order of arrival. A tuple is passed as some {@code slots} of a
 * {@code frame}, so that none is ever an object.
 */
public final class TupleSet {
    public static final int ABSENT = -1;

    private static final int FIRST_BUCKETS = 8;

    private final int width;
    private final Memory memory;
    private int[] values = {};

    /** Open addressing. A bucket holds a tuple's number plus one, and the array is at most half full. */
    private int[] buckets;

    private int size;

    public TupleSet(int width, Memory memory) {
        this.width = width;
        this.memory = memory;
        this.buckets = memory.allocate(FIRST_BUCKETS);
    }

    /** The slots 0, 1, 2, …, for a frame that is the tuple itself. */
    public static int[] firstSlots(int count) {
        int[] slots = new int[count];
        for (int i = 0; i < count; i++) {
            slots[i] = i;
        }
        return slots;
    }

    public int size() {
        return size;
    }

    public int width() {
        return width;
    }

    public int get(int tuple, int column) {
        return values[tuple * width + column];
    }

    /** The tuples one after another. The array is replaced when the set grows. */
    public int[] array() {
        return values;
    }

    /** The tuple's number, or {@link #ABSENT}. */
    public int find(int[] frame, int[] slots) {
        return buckets[bucketOf(frame, slots)] - 1;
    }

    /** Returns the tuple's number, which is the old {@link #size} if the tuple is new. */
    public int intern(int[] frame, int[] slots) {
        int bucket = bucketOf(frame, slots);
        if (buckets[bucket] != 0) {
            return buckets[bucket] - 1;
        }
        long end = (size + 1L) * width;
        if (end > values.length) {
            values = memory.grow(values, end);
        }
        for (int column = 0; column < width; column++) {
            values[size * width + column] = frame[slots[column]];
        }
        buckets[bucket] = ++size;
        if (size > buckets.length / 2) {
            rehash();
        }
        return size - 1;
    }

    /** Returns whether the tuple is new. */
    public boolean add(int[] frame, int[] slots) {
        int before = size;
        return intern(frame, slots) == before;
    }

    /** Empties the set and keeps its room. */
    public void reset() {
        Arrays.fill(buckets, 0);
        size = 0;
    }

    public void clear() {
        if (size > 0) {
            memory.free(values);
            memory.free(buckets);
            values = new int[0];
            buckets = memory.allocate(FIRST_BUCKETS);
            size = 0;
        }
    }

    private int bucketOf(int[] frame, int[] slots) {
        long hash = 0;
        for (int column = 0; column < width; column++) {
            hash = mix(hash, frame[slots[column]]);
        }
        int mask = buckets.length - 1;
        int bucket = (int) (hash >>> 32) & mask;
        while (buckets[bucket] != 0 && !holds(buckets[bucket] - 1, frame, slots)) {
            bucket = (bucket + 1) & mask;
        }
        return bucket;
    }

    private boolean holds(int tuple, int[] frame, int[] slots) {
        for (int column = 0; column < width; column++) {
            if (values[tuple * width + column] != frame[slots[column]]) {
                return false;
            }
        }
        return true;
    }

    private void rehash() {
        int[] larger = memory.allocate(buckets.length * 2L);
        memory.free(buckets);
        buckets = larger;
        int mask = larger.length - 1;
        for (int tuple = 0; tuple < size; tuple++) {
            long hash = 0;
            for (int column = 0; column < width; column++) {
                hash = mix(hash, values[tuple * width + column]);
            }
            int bucket = (int) (hash >>> 32) & mask;
            while (larger[bucket] != 0) {
                bucket = (bucket + 1) & mask;
            }
            larger[bucket] = tuple + 1;
        }
    }

    private static long mix(long hash, int value) {
        return (Long.rotateLeft(hash, 29) + value) * 0x9E3779B97F4A7C15L;
    }
}
