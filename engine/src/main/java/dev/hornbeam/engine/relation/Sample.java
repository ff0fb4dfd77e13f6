package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** A profile that is measured on a random sample of the rows. The same rows always give the same sample. */
final class Sample implements Profile {
    /** With this many times the square root of the rows, even values that stand twice are seen to repeat. */
    private static final int SIZE_FACTOR = 3;

    private static final int LARGEST_SIZE = 8192;

    /** A value that the sample has more often than this has surely been seen along with all that are as frequent. */
    private static final int RARE = 4;

    private final long rows;
    private final int[][] sampled;
    private final int size;

    /** For the columns that have been asked about: their distinct values and their skew. */
    private final Map<BitSet, double[]> measured = new HashMap<>();

    private Sample(long rows, int[][] sampled, int size) {
        this.rows = rows;
        this.sampled = sampled;
        this.size = size;
    }

    static Sample of(int[][] columns, int rows) {
        long[] positions = positions(rows);
        int[][] sampled = new int[columns.length][positions.length];
        for (int column = 0; column < columns.length; column++) {
            for (int i = 0; i < positions.length; i++) {
                sampled[column][i] = columns[column][(int) positions[i]];
            }
        }
        return new Sample(rows, sampled, positions.length);
    }

    static Sample of(SetRelation relation) {
        SetIndex index = relation.primary();
        long[] positions = positions(relation.arity() == 0 ? 0 : relation.size());
        int[][] sampled = new int[relation.arity()][positions.length];
        int[] keys = new int[positions.length];
        Entries set = new Entries();
        int taken = 0;
        long passed = 0;
        for (int key = 0; taken < positions.length; key++) {
            set.clear();
            index.sets().read(key, set);
            for (int i = 0; i < set.size(); i++) {
                long entry = set.array()[i];
                long end = passed + Integer.bitCount(Entries.bits(entry));
                for (; taken < positions.length && positions[taken] < end; taken++) {
                    keys[taken] = key;
                    sampled[index.setColumn()][taken] = nthId(entry, positions[taken] - passed);
                }
                passed = end;
            }
        }
        for (int column : index.keyColumns()) {
            index.keys().gather(index.positionOf(column), keys, taken, sampled[column]);
        }
        return new Sample(relation.size(), sampled, taken);
    }

    private static int nthId(long entry, long n) {
        int bits = Entries.bits(entry);
        for (long skipped = 0; skipped < n; skipped++) {
            bits &= bits - 1;
        }
        return Entries.lowestId(entry, bits);
    }

    /** Each row is taken with the same chance, by skipping a geometric number of rows. */
    private static long[] positions(long rows) {
        double chance = Math.min(LARGEST_SIZE, SIZE_FACTOR * Math.sqrt((double) rows) + 64) / (double) rows;
        long[] positions = new long[(int) Math.min((double) rows, 2 * chance * (double) rows + 1)];
        double skipScale = chance >= 1 ? 0 : 1 / Math.log(1 - chance);
        SplittableRandom random = new SplittableRandom(rows);
        int count = 0;
        for (long row = -1; count < positions.length; positions[count++] = row) {
            row += 1 + (long) (Math.log(1 - random.nextDouble()) * skipScale);
            if (row >= rows) {
                break;
            }
        }
        return Arrays.copyOf(positions, count);
    }

    @Override
    public double rows() {
        return (double) rows;
    }

    @Override
    public double distinct(int[] columns) {
        return measure(columns)[0];
    }

    @Override
    public double skew(int[] columns) {
        return measure(columns)[1];
    }

    private synchronized double[] measure(int[] columns) {
        BitSet name = new BitSet();
        for (int column : columns) {
            name.set(column);
        }
        double[] known = measured.get(name);
        if (known == null) {
            known = columns.length == 0 || size < 2 ? new double[] {1, 1} : count(columns);
            measured.put(name, known);
        }
        return known;
    }

    private double[] count(int[] columns) {
        TupleSet values = new TupleSet(columns.length, Memory.UNCOUNTED);
        int[] numbers = new int[size];
        values.internAll(sampled, columns, size, numbers);
        int[] times = new int[values.size()];
        double pairs = 0;
        int seenOnce = 0;
        for (int number : numbers) {
            pairs += times[number];
            seenOnce += times[number] == 0 ? 1 : times[number] == 1 ? -1 : 0;
            times[number]++;
        }
        int frequent = 0;
        int ofRareValues = size;
        for (int seen : times) {
            frequent += seen > RARE ? 1 : 0;
            ofRareValues -= seen > RARE ? seen : 0;
        }
        // The first-order jackknife of Haas and Stokes, over the rare values alone: a few frequent ones would hide how
        // many those are.
        double distinct = frequent
                + (values.size() - frequent) / (1 - (1 - size / rows()) * seenOnce / Math.max(1, ofRareValues));
        double rowsLikeARandomOne = 1 + (rows() - 1) * pairs / (size * (size - 1.0) / 2);
        return new double[] {distinct, Math.max(1, rowsLikeARandomOne * distinct / rows())};
    }
}
