package dev.hornbeam.storage.block;

import java.nio.ByteBuffer;
import org.h2.mvstore.WriteBuffer;

/** Integers as their distances from the least, or from the one before if that is shorter, in as many bits as the longest needs. */
final class PackedInts {
    private PackedInts() {}

    /** There must be at least one, and no two may be 2³¹ apart. */
    static void write(int[] values, int from, int to, WriteBuffer out) {
        int least = values[from];
        int greatest = least;
        int steps = 0;
        for (int i = from + 1; i < to; i++) {
            least = Math.min(least, values[i]);
            greatest = Math.max(greatest, values[i]);
            steps |= values[i] - values[i - 1];
        }
        boolean ascends = steps >= 0 && bitsOf(steps) < bitsOf(greatest - least);
        int bits = bitsOf(ascends ? steps : greatest - least);
        out.put((byte) (ascends ? 1 : 0)).put((byte) bits);
        ValueBytes.writeSigned(least, out);
        Compression.write(pack(values, from, to, least, ascends, bits), out);
    }

    static void read(ByteBuffer in, int[] into, int from, int to) {
        boolean ascends = in.get() == 1;
        int bits = in.get();
        int base = (int) ValueBytes.readSigned(in);
        byte[] bytes = Compression.read(in);
        long pending = 0;
        int held = 0;
        for (int i = from, next = 0; i < to; i++) {
            for (; held < bits; held += Byte.SIZE) {
                pending |= (bytes[next++] & 0xFFL) << held;
            }
            into[i] = base + (int) (pending & (1L << bits) - 1);
            base = ascends ? into[i] : base;
            pending >>>= bits;
            held -= bits;
        }
    }

    private static byte[] pack(int[] values, int from, int to, int least, boolean ascends, int bits) {
        byte[] bytes = new byte[(int) (((long) (to - from) * bits + Byte.SIZE - 1) / Byte.SIZE)];
        long pending = 0;
        int held = 0;
        int next = 0;
        for (int i = from, base = least; i < to; i++) {
            pending |= (long) (values[i] - base) << held;
            base = ascends ? values[i] : base;
            for (held += bits; held >= Byte.SIZE; held -= Byte.SIZE) {
                bytes[next++] = (byte) pending;
                pending >>>= Byte.SIZE;
            }
        }
        if (held > 0) {
            bytes[next] = (byte) pending;
        }
        return bytes;
    }

    private static int bitsOf(int distance) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(distance);
    }
}
