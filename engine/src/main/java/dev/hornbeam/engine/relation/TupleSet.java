package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;

/**
 * A set of tuples of one width, numbered from 0 in order of arrival. None is ever an object: one tuple is passed as some
 * {@code slots} of a {@code frame}, and a batch of them as some of its {@code columns}.
 */
public final class TupleSet {
    public static final int ABSENT = -1;

    private static final int FIRST_BUCKETS = 8;

    /** Single ids are addressed directly where the set has held one in so many of their range. */
    private static final int RANGE_PER_ID = 16;

    private final int width;
    private final Memory memory;
    private int[] values = {};

    /** A bucket holds a tuple's number plus one. Unless {@link #direct}, tuples are hashed, and it is at most half full. */
    private int[] buckets;

    /** Whether the bucket of an id is its distance from {@link #firstId}. */
    private boolean direct;

    private int firstId;
    private int size;
    private int largestSize;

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

    public void read(int tuple, int[] into) {
        System.arraycopy(values, tuple * width, into, 0, width);
    }

    /** A copy of one tuple. */
    public int[] tuple(int number) {
        return Arrays.copyOfRange(values, number * width, (number + 1) * width);
    }

    long bytes() {
        return (long) Integer.BYTES * (values.length + (long) buckets.length);
    }

    /** The tuples one after another. The array is replaced when the set grows. */
    public int[] array() {
        return values;
    }

    /** The tuple's number, or {@link #ABSENT}. */
    public int find(int[] frame, int[] slots) {
        return width == 1 ? find(frame[slots[0]]) : buckets[bucketOf(frame, slots)] - 1;
    }

    /** Returns the tuple's number, which is the old {@link #size} if the tuple is new. */
    public int intern(int[] frame, int[] slots) {
        if (width == 1) {
            return intern(frame[slots[0]]);
        }
        int bucket = bucketOf(frame, slots);
        if (buckets[bucket] != 0) {
            return buckets[bucket] - 1;
        }
        int start = startOfNew();
        for (int column = 0; column < width; column++) {
            values[start + column] = frame[slots[column]];
        }
        return number(bucket);
    }

    /** Returns whether the tuple is new. */
    public boolean add(int[] frame, int[] slots) {
        int before = size;
        return intern(frame, slots) == before;
    }

    public boolean add(int[] tuple) {
        return add(tuple, firstSlots(width));
    }

    /** {@link #find} for each of the first rows of a batch. */
    public void findAll(int[][] columns, int[] which, int rows, int[] numbers) {
        if (width == 1) {
            int[] ids = columns[which[0]];
            for (int row = 0; row < rows; row++) {
                numbers[row] = find(ids[row]);
            }
        } else {
            hashAll(columns, which, rows, numbers);
            for (int row = 0; row < rows; row++) {
                numbers[row] = buckets[bucketOf(numbers[row], columns, which, row)] - 1;
            }
        }
    }

    /** {@link #intern} for each of the first rows of a batch. */
    public void internAll(int[][] columns, int[] which, int rows, int[] numbers) {
        if (width == 1) {
            int[] ids = columns[which[0]];
            for (int row = 0; row < rows; row++) {
                numbers[row] = intern(ids[row]);
            }
            return;
        }
        hashAll(columns, which, rows, numbers);
        for (int row = 0; row < rows; row++) {
            int bucket = bucketOf(numbers[row], columns, which, row);
            if (buckets[bucket] == 0) {
                int start = startOfNew();
                for (int column = 0; column < width; column++) {
                    values[start + column] = columns[which[column]][row];
                }
                numbers[row] = number(bucket);
            } else {
                numbers[row] = buckets[bucket] - 1;
            }
        }
    }

    /** Copies one column of the tuples with the given numbers. */
    public void gather(int column, int[] numbers, int rows, int[] into) {
        for (int row = 0; row < rows; row++) {
            into[row] = values[numbers[row] * width + column];
        }
    }

    /** Empties the set, in time proportional to its size, and keeps its room. */
    public void reset() {
        if (size > buckets.length / 64) {
            Arrays.fill(buckets, 0);
        } else {
            for (int tuple = 0; tuple < size; tuple++) {
                int bucket = home(tuple);
                while (buckets[bucket] != tuple + 1) {
                    bucket = (bucket + 1) & (buckets.length - 1);
                }
                buckets[bucket] = 0;
            }
        }
        largestSize = Math.max(largestSize, size);
        size = 0;
    }

    /** Empties the set, and gives back its room. */
    public void clear() {
        if (values.length > 0 || size > 0) {
            memory.free(values);
            memory.free(buckets);
            values = new int[0];
            buckets = memory.allocate(FIRST_BUCKETS);
            direct = false;
            size = 0;
            largestSize = 0;
        }
    }

    private int find(int id) {
        if (!direct) {
            return buckets[bucketOf(id)] - 1;
        }
        int bucket = id - firstId;
        return bucket >= 0 && bucket < buckets.length ? buckets[bucket] - 1 : ABSENT;
    }

    private int intern(int id) {
        int bucket = direct ? id - firstId : bucketOf(id);
        boolean inRange = bucket >= 0 && bucket < buckets.length;
        if (inRange && buckets[bucket] != 0) {
            return buckets[bucket] - 1;
        }
        int start = startOfNew();
        values[start] = id;
        if (inRange) {
            return number(bucket);
        }
        size++;
        rebuild();
        return size - 1;
    }

    private int startOfNew() {
        long end = (size + 1L) * width;
        if (end > values.length) {
            values = memory.grow(values, end);
        }
        return size * width;
    }

    private int number(int bucket) {
        buckets[bucket] = ++size;
        if (!direct && size > buckets.length / 2) {
            rebuild();
        }
        return size - 1;
    }

    private int bucketOf(int id) {
        int mask = buckets.length - 1;
        int bucket = mix(0, id) & mask;
        while (buckets[bucket] != 0 && values[buckets[bucket] - 1] != id) {
            bucket = (bucket + 1) & mask;
        }
        return bucket;
    }

    private int bucketOf(int[] frame, int[] slots) {
        int hash = 0;
        for (int column = 0; column < width; column++) {
            hash = mix(hash, frame[slots[column]]);
        }
        int mask = buckets.length - 1;
        int bucket = hash & mask;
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

    private void hashAll(int[][] columns, int[] which, int rows, int[] hashes) {
        Arrays.fill(hashes, 0, rows, 0);
        for (int column = 0; column < width; column++) {
            int[] ids = columns[which[column]];
            for (int row = 0; row < rows; row++) {
                hashes[row] = mix(hashes[row], ids[row]);
            }
        }
    }

    private int bucketOf(int hash, int[][] columns, int[] which, int row) {
        int mask = buckets.length - 1;
        int bucket = hash & mask;
        while (buckets[bucket] != 0 && !holds(buckets[bucket] - 1, columns, which, row)) {
            bucket = (bucket + 1) & mask;
        }
        return bucket;
    }

    private boolean holds(int tuple, int[][] columns, int[] which, int row) {
        if (width == 2) {
            return values[2 * tuple] == columns[which[0]][row] && values[2 * tuple + 1] == columns[which[1]][row];
        }
        for (int column = 0; column < width; column++) {
            if (values[tuple * width + column] != columns[which[column]][row]) {
                return false;
            }
        }
        return true;
    }

    /** The first bucket that a tuple is looked for in. */
    private int home(int tuple) {
        if (direct) {
            return values[tuple] - firstId;
        }
        int hash = 0;
        for (int column = 0; column < width; column++) {
            hash = mix(hash, values[tuple * width + column]);
        }
        return hash & (buckets.length - 1);
    }

    private void rebuild() {
        long expected = Math.max(size, largestSize);
        long lowest = direct ? firstId : Integer.MAX_VALUE;
        long highest = direct ? firstId + (buckets.length - 1L) : Integer.MIN_VALUE;
        for (int tuple = direct ? size - 1 : 0; width == 1 && tuple < size; tuple++) {
            lowest = Math.min(lowest, values[tuple]);
            highest = Math.max(highest, values[tuple]);
        }
        // Spare room on the side that was outgrown makes growing take linear time in all.
        long spare = direct ? (highest - lowest) / 2 : 0;
        highest += lowest < firstId ? 0 : spare;
        lowest -= lowest < firstId ? spare : 0;
        boolean close = width == 1
                && highest - lowest < Math.min(RANGE_PER_ID * expected, 1 << 30)
                && lowest >= Integer.MIN_VALUE
                && highest <= Integer.MAX_VALUE;
        int[] larger = memory.allocate(close ? highest - lowest + 1 : 4 * Long.highestOneBit(expected));
        memory.free(buckets);
        buckets = larger;
        direct = close;
        firstId = (int) lowest;
        for (int tuple = 0; tuple < size; tuple++) {
            int bucket = home(tuple);
            while (larger[bucket] != 0) {
                bucket = (bucket + 1) & (larger.length - 1);
            }
            larger[bucket] = tuple + 1;
        }
    }

    private static int mix(int hash, int value) {
        return (int) (((((long) hash << Integer.SIZE) | Integer.toUnsignedLong(value)) * 0x9E3779B97F4A7C15L) >>> 33);
    }
}
