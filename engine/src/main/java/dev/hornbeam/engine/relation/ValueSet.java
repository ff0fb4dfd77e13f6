package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;

/** Canonical values, numbered from 0 in order of arrival. Only {@link #get} may run beside another thread's call. */
final class ValueSet {
    private static final int BYTES_PER_VALUE = 80;
    private static final int BYTES_PER_FIELD = 24;

    private final Memory memory;
    private volatile Value[] values = new Value[8];

    /** A bucket holds a value's hash in its upper half, and its number plus one in the lower. */
    private long[] buckets = new long[16];

    private int size;

    /** Written only so that the compiler keeps the reads of {@link #fetch}. */
    @SuppressWarnings("UnusedVariable")
    private int fetched;

    ValueSet(Memory memory) {
        this.memory = memory;
    }

    int size() {
        return size;
    }

    Value get(int number) {
        return values[number];
    }

    /** The value's number, or -1. */
    int find(Value value) {
        return (int) buckets[bucketOf(value, hash(value))] - 1;
    }

    int intern(Value value) {
        int hash = hash(value);
        int bucket = bucketOf(value, hash);
        if (buckets[bucket] != 0) {
            return (int) buckets[bucket] - 1;
        }
        memory.charge(bytesOf(value));
        if (size == values.length) {
            grow();
            bucket = bucketOf(value, hash);
        }
        Value[] held = values;
        held[size] = value;
        buckets[bucket] = (long) hash << Integer.SIZE | ++size;
        return size - 1;
    }

    /** Reads what interning some values will read. No read waits for another value's, so their misses overlap. */
    void fetch(Value[] wanted, int from, int to) {
        Value[] held = values;
        int[] numbers = new int[to - from];
        for (int i = from; i < to; i++) {
            numbers[i - from] = hash(wanted[i]) & (buckets.length - 1);
        }
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = Math.max(0, (int) buckets[numbers[i]] - 1);
        }
        for (int i = 0; i < numbers.length && size > 0; i++) {
            fetched += held[numbers[i]] instanceof Value.Text text ? text.text().length() : 0;
        }
    }

    static long bytesOf(Value value) {
        return BYTES_PER_VALUE + extraBytes(value);
    }

    private static long extraBytes(Value value) {
        if (value instanceof Value.Decimal number) {
            return number.decimal().precision();
        } else if (value instanceof RecordValue whole) {
            // A field that a formula has just made is held by the record alone.
            long bytes = 0;
            for (int i = 0; i < whole.size(); i++) {
                bytes += whole.field(i) instanceof RecordValue ? BYTES_PER_VALUE : BYTES_PER_FIELD;
            }
            return bytes;
        }
        return value instanceof Value.Text text ? 2L * text.text().length() : 0;
    }

    private static int hash(Value value) {
        int hash = value.hashCode() * 0x9E3779B9;
        return hash ^ (hash >>> 15);
    }

    private int bucketOf(Value value, int hash) {
        int mask = buckets.length - 1;
        int bucket = hash & mask;
        while (buckets[bucket] != 0
                && ((int) (buckets[bucket] >> Integer.SIZE) != hash
                        || !get((int) buckets[bucket] - 1).equals(value))) {
            bucket = (bucket + 1) & mask;
        }
        return bucket;
    }

    /** Allocates first and assigns last, so that a full heap leaves the set as it was. */
    private void grow() {
        Value[] moreValues = Arrays.copyOf(values, size * 2);
        long[] moreBuckets = new long[size * 4];
        int mask = moreBuckets.length - 1;
        for (long held : buckets) {
            int bucket = (int) (held >> Integer.SIZE) & mask;
            while (held != 0 && moreBuckets[bucket] != 0) {
                bucket = (bucket + 1) & mask;
            }
            moreBuckets[bucket] |= held;
        }
        values = moreValues;
        buckets = moreBuckets;
    }
}
