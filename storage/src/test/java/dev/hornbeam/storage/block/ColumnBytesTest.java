package dev.hornbeam.storage.block;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.h2.mvstore.WriteBuffer;
import org.junit.jupiter.api.Test;

class ColumnBytesTest {
    private static final List<Value> ODD = List.of(
            Value.NULL,
            Value.of(Long.MIN_VALUE),
            Value.of(Long.MAX_VALUE),
            Value.of(1 << 30),
            Value.of(""),
            Value.of("a\0\uD800 東京 😀"),
            new Value.Decimal(new BigDecimal("-1e-900")),
            new Value.Decimal(new BigDecimal("1e900")),
            new Value.Bool(true),
            new Value.Bool(false),
            new Value.Date(LocalDate.MIN),
            new Value.Timestamp(LocalDateTime.MAX),
            new Value.Timestamp(LocalDateTime.of(1969, 12, 31, 23, 59, 59, 1)));

    @Test
    void anyColumnComesBackAsItWas() {
        for (int seed = 0; seed < 600; seed++) {
            Random random = new Random(seed * 0x9E3779B97F4A7C15L);
            long range = 1L << random.nextInt(32);
            Stream<Long> numbers = random.longs(
                            1 + random.nextInt(1 << random.nextInt(14)), -range / 2, range - range / 2)
                    .boxed();
            boolean mixed = seed % 3 == 0;
            List<Value> values = (seed % 2 == 0 ? numbers.sorted() : numbers)
                    .map(number ->
                            mixed && random.nextBoolean() ? ODD.get(random.nextInt(ODD.size())) : Value.of(number))
                    .toList();
            Coding written = new Dictionary(Memory.UNCOUNTED);
            WriteBuffer out = ValueBytes.newBuffer(16);
            ColumnBytes.write(
                    values.stream().mapToInt(written::encode).toArray(), 0, values.size(), written, unused -> {}, out);
            Coding read = new Dictionary(Memory.UNCOUNTED);
            read.encode(Value.of("another"));
            int[] ids = new int[values.size() + 3];
            ColumnBytes.read(ByteBuffer.wrap(ValueBytes.toArray(out)), read, ids, 3, ids.length);
            assertThat(Arrays.stream(ids).skip(3).mapToObj(read::decode).toList())
                    .as("seed %d", seed)
                    .isEqualTo(values);
        }
    }
}
