package dev.hornbeam.formats.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.formats.table.Decompression;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;

/** A Parquet file as a table. The fields of a struct become columns of their own. */
public final class ParquetTable implements TableFile {
    static final String MAGIC = "PAR1";

    private static final int MOST_BATCH_VALUES = 1 << 22;

    /** Runs of one value take no room at all, so only a file with far more rows than bits is refused. */
    private static final int VALUES_PER_UNIT = 8;

    private final Input input;
    private final Listener listener;
    private final Bulk bulk;
    private long unpackedBytes;
    private final FileMetaData footer;
    private final List<Leaf> leaves;
    private final List<Column> columns = new ArrayList<>();
    private final Set<String> notes = Collections.synchronizedSet(new LinkedHashSet<>(List.of("Parquet")));

    /** The input must not be compressed. */
    public ParquetTable(Input input, ReadOptions options, List<Column> expected, Listener listener, Bulk bulk) {
        this.bulk = bulk;
        this.input = input;
        this.listener = listener;
        this.footer = reading(ParquetTable::footer);
        this.leaves = reading(file -> Leaf.allOf(footer.schema, input.name()));
        TableFile.requireFewColumns(leaves.size(), input);
        long size = input.size();
        for (ColumnMetaData chunk : reading(file -> footer.row_groups.stream()
                .flatMap(group -> group.columns.stream())
                .map(each -> requireNonNull(each.meta_data))
                .toList())) {
            unpackedBytes += chunk.total_uncompressed_size;
            Decompression.check(input.name(), size, unpackedBytes);
        }
        Decompression.check(
                input.name(),
                size,
                footer.row_groups.stream()
                        .mapToLong(group -> group.num_rows / VALUES_PER_UNIT * leaves.size())
                        .sum());
        List<String> names = Names.ofColumns(leaves.stream().map(Leaf::heading).toList());
        options.requireTypesIn(names, input);
        for (Type declared : options.declaredTypes(names, true, expected)) {
            Leaf leaf = leaves.get(columns.size());
            String name = names.get(columns.size());
            columns.add(new Column(
                    name,
                    declared != null ? declared : leaf.type(),
                    leaf.descriptor().getMaxDefinitionLevel() > 0 || leaf.type() == Type.DECIMAL));
            if (!leaf.remark().isEmpty()) {
                notes.add("column " + name + ": " + leaf.remark());
            }
        }
    }

    private static FileMetaData footer(FileChannel file) throws IOException {
        ByteBuffer end = ByteBuffer.allocate(2 * Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        file.read(end, Math.max(0, file.size() - end.capacity()));
        long start = file.size() - end.capacity() - Integer.toUnsignedLong(end.getInt(0));
        if (!MAGIC.equals(new String(end.array(), Integer.BYTES, Integer.BYTES, UTF_8)) || start < MAGIC.length()) {
            throw new IOException("it is a Parquet file that has been cut short, or is encrypted");
        }
        return Util.readFileMetaData(new BufferedInputStream(Channels.newInputStream(file.position(start))));
    }

    @Override
    public List<Column> columns() {
        return columns;
    }

    @Override
    public boolean hasHeader() {
        return true;
    }

    @Override
    public boolean hasValues(int column) {
        return true;
    }

    @Override
    public List<String> notes() {
        return List.copyOf(notes);
    }

    @Override
    public long read(Consumer<List<Value>> rows) {
        long[] counts = {0, 0};
        forEachGroup((readers, size) -> {
            for (long left = size; left > 0; left--) {
                List<Value> stored =
                        decoding(() -> readers.stream().map(LeafReader::next).toList());
                Runnable take = () -> rows.accept(IntStream.range(0, stored.size())
                        .mapToObj(i -> cell(stored.get(i), i))
                        .toList());
                counts[1] += BadRow.attempt(take, input, ++counts[0], "row", stored::toString, listener) ? 1 : 0;
                if (counts[0] % ROWS_BETWEEN_REPORTS == 0) {
                    listener.progress("loading", counts[0]);
                }
            }
        });
        return counts[1];
    }

    @Override
    public boolean readBatches(Consumer<Batch> batches) {
        if (bulk.memoryBytes() == 0
                || IntStream.range(0, leaves.size())
                        .anyMatch(i -> columns.get(i).type() != leaves.get(i).type())) {
            return false;
        }
        long bytesPerRow = Math.max(leaves.size(), unpackedBytes / Math.max(1, footer.num_rows));
        // A distinct text takes far more room in a dictionary than in the file.
        long most = Math.max(
                1,
                Math.min(
                        MOST_BATCH_VALUES / leaves.size(),
                        Runtime.getRuntime().maxMemory() / 8 / (2 * bytesPerRow + 64L * leaves.size())));
        long[] done = {0};
        forEachGroup((readers, size) -> {
            for (long left = size; left > 0; left -= most) {
                int count = (int) Math.min(left, most);
                Coding coding = bulk.codings().get();
                int[][] ids = new int[readers.size()][count];
                AtomicInteger taken = new AtomicInteger();
                decoding(() -> {
                    Threads.share(Math.min(ids.length, Parallelism.allCores().workersFor(count)), worker -> {
                        for (int column = taken.getAndIncrement();
                                column < ids.length;
                                column = taken.getAndIncrement()) {
                            encode(readers.get(column), column, coding, ids[column]);
                        }
                    });
                    return ids;
                });
                batches.accept(new Batch(ids, count, coding, bytesPerRow));
                done[0] += count;
                listener.progress("loading", done[0]);
            }
        });
        return true;
    }

    private void encode(LeafReader reader, int column, Coding coding, int[] ids) {
        reader.encode(ids, stored -> coding.encode(cell(stored, column)));
    }

    private Value cell(Value stored, int position) {
        Column column = columns.get(position);
        if (stored instanceof Value.Text word
                && word.text().equals("NaN")
                && column.type().isNumber()) {
            notes.add("column " + column.name() + ": read NaN as null; --type " + column.name() + "=text settles it");
            return Value.NULL;
        }
        if (stored instanceof Value.Text word
                && word.text().endsWith("Infinity")
                && column.type().isNumber()) {
            throw new InputException(
                    Code.BAD_DATA,
                    "column " + column.name() + " holds " + word.text() + ", which is no number here",
                    "keep the column as text with --type " + column.name() + "=text");
        }
        return stored.type().isNumber() && column.type() == Type.DECIMAL ? stored : Cells.require(stored, column);
    }

    private void forEachGroup(ObjLongConsumer<List<LeafReader>> action) {
        long mostPageBytes = Runtime.getRuntime().maxMemory() / 4 / Math.min(leaves.size() + 1, 16);
        long size = input.size();
        AtomicLong textBytes = new AtomicLong();
        // A dictionary, a shared prefix or a list can spell far more text than its pages hold.
        LongConsumer expansion = bytes -> {
            Decompression.check(input.name(), size, textBytes.addAndGet(bytes));
            listener.stillReading();
        };
        for (RowGroup group : footer.row_groups) {
            if (group.num_rows > 0) {
                action.accept(
                        decoding(() -> IntStream.range(0, leaves.size())
                                .mapToObj(i -> new LeafReader(
                                        leaves.get(i),
                                        new ColumnPages(
                                                input.channel(),
                                                leaves.get(i).descriptor(),
                                                group.columns.get(i).meta_data,
                                                input.name(),
                                                mostPageBytes),
                                        expansion))
                                .toList()),
                        group.num_rows);
            }
        }
    }

    private interface Reading<T> {
        T from(FileChannel file) throws IOException;
    }

    private <T> T reading(Reading<T> work) {
        return decoding(() -> {
            try {
                return work.from(input.channel());
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        });
    }

    /** A damaged file makes the library throw almost anything. */
    private <T> T decoding(Supplier<T> work) {
        try {
            return work.get();
        } catch (HornbeamException known) {
            throw known;
        } catch (RuntimeException damaged) {
            throw FileProblems.unreadable(
                    input.name(),
                    damaged.getCause() instanceof IOException cause && damaged instanceof UncheckedIOException
                            ? cause
                            : new IOException("it is not a sound Parquet file", damaged));
        }
    }
}
