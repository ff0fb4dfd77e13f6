package dev.hornbeam.storage.block;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;

/**
 * One column of a block. Small integers are packed as they are. Any other column is its distinct values, and for each row the
 * number of its value, so that reading it looks each value up only once.
 */
public final class ColumnBytes {
    private static final int[] ONLY_COLUMN = {0};

    private ColumnBytes() {}

    /** Writes at least one id, and shows each distinct value to {@code observer}, unless all are small integers. */
    public static void write(int[] ids, int from, int to, Coding coding, Consumer<Value> observer, WriteBuffer out) {
        if (areSmallIntegers(ids, from, to)) {
            PackedInts.write(ids, from, to, out.putVarInt(0));
            return;
        }
        TupleSet distinct = new TupleSet(1, Memory.UNCOUNTED);
        int[] numbers = new int[to - from];
        distinct.internAll(new int[][] {Arrays.copyOfRange(ids, from, to)}, ONLY_COLUMN, numbers.length, numbers);
        WriteBuffer values = ValueBytes.newBuffer(16 * distinct.size());
        for (int number = 0; number < distinct.size(); number++) {
            Value value = coding.decode(distinct.get(number, 0));
            observer.accept(value);
            ValueBytes.write(value, values);
        }
        Compression.write(ValueBytes.toArray(values), out.putVarInt(distinct.size()));
        PackedInts.write(numbers, 0, numbers.length, out);
    }

    public static void read(ByteBuffer in, Coding coding, int[] into, int from, int to) {
        int[] ids = new int[DataUtils.readVarInt(in)];
        ByteBuffer values = ByteBuffer.wrap(ids.length == 0 ? new byte[0] : Compression.read(in));
        for (int number = 0; number < ids.length; number++) {
            ids[number] = coding.encode(ValueBytes.read(values));
        }
        PackedInts.read(in, into, from, to);
        for (int row = from; ids.length > 0 && row < to; row++) {
            into[row] = ids[into[row]];
        }
    }

    private static boolean areSmallIntegers(int[] ids, int from, int to) {
        for (int row = from; row < to; row++) {
            if (!Ids.isSmall(ids[row])) {
                return false;
            }
        }
        return true;
    }
}
