package dev.hornbeam.formats.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import io.airlift.compress.snappy.SnappyCompressor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.BooleanPlainValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesWriter;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.Binary;

/** Writes rows as Parquet, a small row group at a time. Nothing is rounded: a column that no type of Parquet's holds is text. */
public final class ParquetWriter {
    private static final int GROUP_BYTES = 8 << 20;
    private static final int FIRST_BUFFER = 1 << 10;
    private static final int MOST_DIGITS = 38;

    private final OutputStream out;
    private final List<Field> fields = new ArrayList<>();
    private final List<RowGroup> groups = new ArrayList<>();
    private long written;
    private int rowsInGroup;

    /** {@code all} are the rows that will be written, if it {@link #needsAllRows}. */
    public ParquetWriter(List<Column> columns, List<List<Value>> all, OutputStream out) throws IOException {
        this.out = out;
        Set<String> names = new HashSet<>();
        for (Column column : columns) {
            int position = fields.size();
            String name = column.name();
            for (int copy = 2; !names.add(Texts.lower(name)); copy++) {
                name = column.name() + "_" + copy;
            }
            fields.add(field(
                    name,
                    column.type(),
                    all.stream()
                            .map(row -> row.get(position))
                            .filter(value -> !value.isNull())
                            .toList()));
        }
        write(ParquetTable.MAGIC.getBytes(UTF_8));
    }

    /** Whether a column's type in the file depends on the digits that its values have. */
    public static boolean needsAllRows(List<Column> columns) {
        return columns.stream().anyMatch(column -> column.type() == Type.DECIMAL || column.type() == Type.TIMESTAMP);
    }

    public void add(List<Value> row) throws IOException {
        long buffered = 0;
        for (int column = 0; column < row.size(); column++) {
            Field field = fields.get(column);
            field.levels.writeInteger(row.get(column).isNull() ? 0 : 1);
            if (!row.get(column).isNull()) {
                field.encoder.accept(row.get(column), field.values);
            }
            buffered += field.values.getBufferedSize();
        }
        if (++rowsInGroup + buffered > GROUP_BYTES) {
            endGroup();
        }
    }

    /** Without this, no reader takes the file for whole. */
    public void finish() throws IOException {
        endGroup();
        List<SchemaElement> schema =
                new ArrayList<>(List.of(new SchemaElement("schema").setNum_children(fields.size())));
        fields.forEach(field -> schema.add(field.element));
        ByteArrayOutputStream footer = new ByteArrayOutputStream();
        Util.writeFileMetaData(
                new FileMetaData(
                                1,
                                schema,
                                groups.stream().mapToLong(RowGroup::getNum_rows).sum(),
                                groups)
                        .setCreated_by("hornbeam"),
                footer);
        write(footer.toByteArray());
        write(ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(footer.size())
                .array());
        write(ParquetTable.MAGIC.getBytes(UTF_8));
    }

    private void endGroup() throws IOException {
        if (rowsInGroup == 0) {
            return;
        }
        List<ColumnChunk> chunks = new ArrayList<>();
        for (Field field : fields) {
            ByteArrayOutputStream page = new ByteArrayOutputStream();
            BytesInput.concat(field.levels.getBytes(), field.values.getBytes()).writeAllTo(page);
            SnappyCompressor snappy = new SnappyCompressor();
            byte[] packed = new byte[snappy.maxCompressedLength(page.size())];
            packed = Arrays.copyOf(
                    packed, snappy.compress(page.toByteArray(), 0, page.size(), packed, 0, packed.length));
            ByteArrayOutputStream header = new ByteArrayOutputStream();
            Util.writePageHeader(
                    new PageHeader(PageType.DATA_PAGE, page.size(), packed.length)
                            .setData_page_header(
                                    new DataPageHeader(rowsInGroup, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
                    header);
            chunks.add(new ColumnChunk(0)
                    .setMeta_data(new ColumnMetaData(
                            field.element.type,
                            List.of(Encoding.PLAIN, Encoding.RLE),
                            List.of(field.element.name),
                            CompressionCodec.SNAPPY,
                            rowsInGroup,
                            header.size() + (long) page.size(),
                            header.size() + (long) packed.length,
                            written)));
            write(header.toByteArray());
            write(packed);
            field.levels.reset();
            field.values.reset();
        }
        groups.add(new RowGroup(
                chunks,
                chunks.stream()
                        .mapToLong(chunk -> chunk.meta_data.total_uncompressed_size)
                        .sum(),
                rowsInGroup));
        rowsInGroup = 0;
    }

    private void write(byte[] bytes) throws IOException {
        out.write(bytes);
        written += bytes.length;
    }

    private static Field field(String name, Type type, List<Value> values) {
        SchemaElement element = new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
        List<BigDecimal> numbers = values.stream()
                .filter(Value.Numeric.class::isInstance)
                .map(value -> ((Value.Numeric) value).decimal())
                .toList();
        int scale = numbers.stream().mapToInt(BigDecimal::scale).reduce(0, Math::max);
        int digits = scale
                + numbers.stream()
                        .mapToInt(number -> number.precision() - number.scale())
                        .reduce(1, Math::max);
        if (type == Type.INTEGER) {
            return new Field(element, "INT64", (value, to) -> to.writeLong(((Value.Int) value).number()));
        } else if (type == Type.BOOLEAN) {
            return new Field(element, "BOOLEAN", (value, to) -> to.writeBoolean(((Value.Bool) value).truth()));
        } else if (type == Type.DATE) {
            return new Field(
                    element.setConverted_type(ConvertedType.DATE),
                    "INT32",
                    (value, to) ->
                            to.writeInteger((int) ((Value.Date) value).day().toEpochDay()));
        } else if (type == Type.DECIMAL && numbers.size() == values.size() && digits <= MOST_DIGITS) {
            element.setConverted_type(ConvertedType.DECIMAL)
                    .setScale(scale)
                    .setPrecision(digits)
                    .setLogicalType(LogicalType.DECIMAL(new DecimalType(scale, digits)));
            return new Field(
                    element,
                    "BYTE_ARRAY",
                    (value, to) -> to.writeBytes(Binary.fromConstantByteArray(((Value.Numeric) value)
                            .decimal()
                            .setScale(scale)
                            .unscaledValue()
                            .toByteArray())));
        } else if (type == Type.TIMESTAMP
                && values.stream()
                        .allMatch(value -> value instanceof Value.Timestamp at
                                && at.time().truncatedTo(ChronoUnit.MICROS).equals(at.time()))) {
            element.setLogicalType(
                    LogicalType.TIMESTAMP(new TimestampType(false, TimeUnit.MICROS(new MicroSeconds()))));
            return new Field(
                    element,
                    "INT64",
                    (value, to) -> to.writeLong(ChronoUnit.MICROS.between(
                            LocalDateTime.ofEpochSecond(0, 0, ZoneOffset.UTC), ((Value.Timestamp) value).time())));
        }
        return new Field(
                element.setConverted_type(ConvertedType.UTF8),
                "BYTE_ARRAY",
                (value, to) -> to.writeBytes(Binary.fromString(value.toString())));
    }

    private static final class Field {
        final SchemaElement element;
        final BiConsumer<Value, ValuesWriter> encoder;
        final ValuesWriter levels = new RunLengthBitPackingHybridValuesWriter(
                1, FIRST_BUFFER, GROUP_BYTES, HeapByteBufferAllocator.getInstance());
        final ValuesWriter values;

        Field(SchemaElement element, String stored, BiConsumer<Value, ValuesWriter> encoder) {
            this.element = element.setType(org.apache.parquet.format.Type.valueOf(stored));
            this.encoder = encoder;
            this.values = stored.equals("BOOLEAN")
                    ? new BooleanPlainValuesWriter()
                    : new PlainValuesWriter(FIRST_BUFFER, GROUP_BYTES, HeapByteBufferAllocator.getInstance());
        }
    }
}
