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

    /** With more buckets than this, most probes miss the cache. */
    private static final int CACHED_BUCKETS = 1 << 15;

    private static final int REHASHED_AT_A_TIME = 256;

    /** Single ids are addressed directly where the set has held one in so many of their range. */
    private static final int RANGE_PER_ID = 16;

    private final int width;
    private final Memory memory;
    private int[] values = {};

    /**
     * A bucket holds a tuple's number plus one. Unless {@link #direct}, tuples are hashed, and it is at most half full. The bits
     * that the number leaves free then hold more of the hash, so that a probe seldom reads a tuple that is not the one it wants.
     */
    private int[] buckets;

    /** How many bits of a hash choose its bucket. */
    private int bucketBits = Integer.numberOfTrailingZeros(FIRST_BUCKETS);

    /** Whether the bucket of an id is its distance from {@link #firstId}. */
    private boolean direct;

    private int firstId;
    private int size;
    private int largestSize;

    /** Written only so that the compiler keeps the reads of {@link #fetch}. */
    @SuppressWarnings("UnusedVariable")
    private int fetched;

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
        return width == 1 ? find(frame[slots[0]]) : numberIn(bucketOf(hash(frame, slots), frame, slots));
    }

    /** Returns the tuple's number, which is the old {@link #size} if the tuple is new. */
    public int intern(int[] frame, int[] slots) {
        if (width == 1) {
            return intern(frame[slots[0]]);
        }
        int hash = hash(frame, slots);
        int bucket = bucketOf(hash, frame, slots);
        if (buckets[bucket] != 0) {
            return numberIn(bucket);
        }
        int start = startOfNew();
        for (int column = 0; column < width; column++) {
            values[start + column] = frame[slots[column]];
        }
        return number(bucket, hash);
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
        hashAndFetch(columns, which, rows, numbers);
        if (width == 1) {
            int[] ids = columns[which[0]];
            for (int row = 0; row < rows; row++) {
                numbers[row] = find(ids[row]);
            }
        } else {
            for (int row = 0; row < rows; row++) {
                numbers[row] = numberIn(bucketOf(numbers[row], columns, which, row));
            }
        }
    }

    /** {@link #intern} for each of the first rows of a batch. */
    public void internAll(int[][] columns, int[] which, int rows, int[] numbers) {
        hashAndFetch(columns, which, rows, numbers);
        if (width == 1) {
            int[] ids = columns[which[0]];
            for (int row = 0; row < rows; row++) {
                numbers[row] = intern(ids[row]);
            }
            return;
        }
        for (int row = 0; row < rows; row++) {
            int bucket = bucketOf(numbers[row], columns, which, row);
            if (buckets[bucket] == 0) {
                int start = startOfNew();
                for (int column = 0; column < width; column++) {
                    values[start + column] = columns[which[column]][row];
                }
                numbers[row] = number(bucket, numbers[row]);
            } else {
                numbers[row] = numberIn(bucket);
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
                int bucket = direct ? values[tuple] - firstId : home(hashOf(tuple));
                while (!direct && numberIn(bucket) != tuple) {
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
            bucketBits = Integer.numberOfTrailingZeros(FIRST_BUCKETS);
            size = 0;
            largestSize = 0;
        }
    }

    /** For a set of single ids. */
    int find(int id) {
        if (!direct) {
            return numberIn(bucketOf(id));
        }
        int bucket = id - firstId;
        return bucket >= 0 && bucket < buckets.length ? buckets[bucket] - 1 : ABSENT;
    }

    private int intern(int id) {
        int bucket = direct ? id - firstId : bucketOf(id);
        boolean inRange = bucket >= 0 && bucket < buckets.length;
        if (inRange && buckets[bucket] != 0) {
            return direct ? buckets[bucket] - 1 : numberIn(bucket);
        }
        int start = startOfNew();
        values[start] = id;
        if (inRange) {
            return number(bucket, direct ? 0 : mix(0, id));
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

    private int number(int bucket, int hash) {
        buckets[bucket] = hash << bucketBits | ++size;
        if (!direct && size > buckets.length / 2) {
            rebuild();
        }
        return size - 1;
    }

    /** The tuple in a hashed bucket, or {@link #ABSENT}. */
    private int numberIn(int bucket) {
        return (buckets[bucket] & (buckets.length - 1)) - 1;
    }

    /** The first bucket that a tuple is looked for in. */
    private int home(int hash) {
        return hash >>> -bucketBits;
    }

    /** From a bucket on, the first that is empty or that may hold a tuple with the hash. */
    private int candidate(int from, int hash) {
        int mask = buckets.length - 1;
        int bucket = from & mask;
        while (buckets[bucket] != 0 && (buckets[bucket] & ~mask) != hash << bucketBits) {
            bucket = (bucket + 1) & mask;
        }
        return bucket;
    }

    private int bucketOf(int id) {
        int hash = mix(0, id);
        int bucket = candidate(home(hash), hash);
        while (buckets[bucket] != 0 && values[numberIn(bucket)] != id) {
            bucket = candidate(bucket + 1, hash);
        }
        return bucket;
    }

    private int hash(int[] frame, int[] slots) {
        int hash = 0;
        for (int column = 0; column < width; column++) {
            hash = mix(hash, frame[slots[column]]);
        }
        return hash;
    }

    private int bucketOf(int hash, int[] frame, int[] slots) {
        int bucket = candidate(home(hash), hash);
        while (buckets[bucket] != 0 && !holds(numberIn(bucket), frame, slots)) {
            bucket = candidate(bucket + 1, hash);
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

    /** Single ids need their hashes only for fetching. */
    private void hashAndFetch(int[][] columns, int[] which, int rows, int[] hashes) {
        boolean isLarge = !direct && buckets.length > CACHED_BUCKETS;
        if (width != 1 || isLarge) {
            hashAll(columns, which, rows, hashes);
        }
        if (isLarge) {
            fetch(hashes, rows);
            fetchTuples(hashes, rows);
        }
    }

    /** Reads the buckets that a batch will probe. No read waits for another or for a branch, so their misses overlap. */
    private void fetch(int[] hashes, int rows) {
        int sum = 0;
        for (int row = 0; row < rows; row++) {
            sum += buckets[home(hashes[row])];
        }
        keep(sum);
    }

    private void fetchTuples(int[] hashes, int rows) {
        int mask = buckets.length - 1;
        int sum = 0;
        for (int row = 0; row < rows; row++) {
            int bucket = buckets[home(hashes[row])];
            int matches = (((bucket ^ hashes[row] << bucketBits) >>> bucketBits) - 1) >> (Integer.SIZE - 1);
            sum += values[Math.max(0, (bucket & mask & matches) - 1) * width];
        }
        keep(sum);
    }

    /** It almost never writes, since other threads may be reading the set. */
    private void keep(int sum) {
        if (sum == Integer.MIN_VALUE) {
            fetched = sum;
        }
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
        int bucket = candidate(home(hash), hash);
        while (buckets[bucket] != 0 && !holds(numberIn(bucket), columns, which, row)) {
            bucket = candidate(bucket + 1, hash);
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

    private int hashOf(int tuple) {
        int hash = 0;
        for (int column = 0; column < width; column++) {
            hash = mix(hash, values[tuple * width + column]);
        }
        return hash;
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
        bucketBits = Integer.numberOfTrailingZeros(larger.length);
        if (direct) {
            for (int tuple = 0; tuple < size; tuple++) {
                larger[values[tuple] - firstId] = tuple + 1;
            }
            return;
        }
        int[] hashes = new int[Math.min(size, REHASHED_AT_A_TIME)];
        for (int first = 0; first < size; first += hashes.length) {
            rehash(first, Math.min(hashes.length, size - first), hashes);
        }
    }

    private void rehash(int first, int count, int[] hashes) {
        for (int i = 0; i < count; i++) {
            hashes[i] = hashOf(first + i);
        }
        fetch(hashes, count);
        for (int i = 0; i < count; i++) {
            int bucket = home(hashes[i]);
            while (buckets[bucket] != 0) {
                bucket = (bucket + 1) & (buckets.length - 1);
            }
            buckets[bucket] = hashes[i] << bucketBits | (first + i + 1);
        }
    }

    private static int mix(int hash, int value) {
        return (int) (((((long) hash << Integer.SIZE) | Integer.toUnsignedLong(value)) * 0x9E3779B97F4A7C15L)
                >>> Integer.SIZE);
    }
}
