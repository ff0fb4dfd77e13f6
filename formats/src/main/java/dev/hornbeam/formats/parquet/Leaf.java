package dev.hornbeam.formats.parquet;

import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;
import org.jspecify.annotations.Nullable;

/**
 * One column of a Parquet file, with the way from its stored values to Hornbeam's.
 *
 * @param heading its path, without the levels that only make a list
 * @param listLevel for a list, the definition level at which it has an element; and else -1
 * @param remark what to tell the user of how its values are read, if anything
 */
record Leaf(
        String heading,
        ColumnDescriptor descriptor,
        int listLevel,
        Type type,
        Function<ValuesReader, Value> decoder,
        boolean isSigned,
        String remark) {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final int DEEPEST = 64;

    /** The leaves of a schema, which lists its elements in preorder. */
    static List<Leaf> allOf(List<SchemaElement> schema, String file) {
        List<Leaf> leaves = new ArrayList<>();
        Iterator<SchemaElement> elements = schema.iterator();
        for (int left = elements.next().num_children; left > 0; left--) {
            add(elements, new ArrayList<>(), leaves, file);
        }
        return leaves;
    }

    private static void add(
            Iterator<SchemaElement> elements, List<SchemaElement> path, List<Leaf> leaves, String file) {
        SchemaElement element = elements.next();
        path.add(element);
        if (path.size() > DEEPEST
                || path.stream()
                                .filter(each -> each.repetition_type == FieldRepetitionType.REPEATED)
                                .count()
                        > 1) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "the column " + path.get(0).name + " of " + file + " has lists within lists, or nests too deep",
                    "write the table without that column, or with it as text");
        } else if (element.isSetType()) {
            leaves.add(of(path));
        }
        for (int left = element.isSetType() ? 0 : element.num_children; left > 0; left--) {
            add(elements, path, leaves, file);
        }
        path.remove(path.size() - 1);
    }

    private static Leaf of(List<SchemaElement> path) {
        SchemaElement element = path.get(path.size() - 1);
        int definitions = 0;
        int listLevel = -1;
        List<String> names = new ArrayList<>();
        for (SchemaElement step : path) {
            definitions += step.repetition_type == FieldRepetitionType.REQUIRED ? 0 : 1;
            listLevel = step.repetition_type == FieldRepetitionType.REPEATED ? definitions : listLevel;
            if (listLevel < 0 || names.isEmpty() || !step.name.matches("list|element|item|array|bag|key_value|map")) {
                names.add(step.name);
            }
        }
        PrimitiveTypeName stored =
                PrimitiveTypeName.valueOf(element.type.name().equals("BYTE_ARRAY") ? "BINARY" : element.type.name());
        ColumnDescriptor descriptor = new ColumnDescriptor(
                names.toArray(String[]::new),
                new PrimitiveType(Repetition.OPTIONAL, stored, element.type_length, element.name),
                listLevel < 0 ? 0 : 1,
                definitions);
        Meaning meaning = meaningOf(element, stored);
        return new Leaf(
                String.join("_", names),
                descriptor,
                listLevel,
                listLevel < 0 ? meaning.type() : Type.TEXT,
                meaning.decoder(),
                element.converted_type != ConvertedType.UINT_32,
                listLevel < 0 ? meaning.remark() : "its lists are kept as JSON text");
    }

    private record Meaning(Type type, Function<ValuesReader, Value> decoder, String remark) {
        Meaning(Type type, Function<ValuesReader, Value> decoder) {
            this(type, decoder, "");
        }
    }

    /** Older files say with a converted type what newer ones say with a logical one. */
    private static Meaning meaningOf(SchemaElement element, PrimitiveTypeName stored) {
        LogicalType logical = element.isSetLogicalType() ? element.logicalType : new LogicalType();
        String converted = element.isSetConverted_type() ? element.converted_type.name() : "";
        ToLongFunction<ValuesReader> whole =
                stored == PrimitiveTypeName.INT32 ? ValuesReader::readInteger : ValuesReader::readLong;
        boolean isBytes = stored == PrimitiveTypeName.BINARY || stored == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
        if (logical.isSetDECIMAL() || converted.equals("DECIMAL")) {
            int scale = logical.isSetDECIMAL() ? logical.getDECIMAL().scale : element.scale;
            return new Meaning(
                    Type.DECIMAL,
                    in -> Cells.ofNumber(new BigDecimal(
                            isBytes
                                    ? new BigInteger(in.readBytes().getBytes())
                                    : BigInteger.valueOf(whole.applyAsLong(in)),
                            scale)));
        } else if (logical.isSetDATE() || converted.equals("DATE")) {
            return new Meaning(Type.DATE, in -> new Value.Date(LocalDate.ofEpochDay(in.readInteger())));
        } else if (logical.isSetTIMESTAMP() || converted.startsWith("TIMESTAMP")) {
            long perSecond = perSecond(logical.isSetTIMESTAMP() ? logical.getTIMESTAMP().unit : null, converted);
            return new Meaning(
                    Type.TIMESTAMP,
                    in -> {
                        long ticks = in.readLong();
                        return timestamp(
                                Math.floorDiv(ticks, perSecond),
                                Math.floorMod(ticks, perSecond) * (NANOS_PER_SECOND / perSecond));
                    },
                    logical.isSetTIMESTAMP() && !logical.getTIMESTAMP().isAdjustedToUTC
                            ? ""
                            : "its instants are given in UTC");
        } else if (logical.isSetTIME() || converted.startsWith("TIME")) {
            long perSecond = perSecond(logical.isSetTIME() ? logical.getTIME().unit : null, converted);
            return new Meaning(
                    Type.TEXT,
                    in -> Value.of(DateTimeFormatter.ISO_LOCAL_TIME.format(
                            LocalTime.ofNanoOfDay(whole.applyAsLong(in) * (NANOS_PER_SECOND / perSecond)))));
        } else if (logical.isSetUUID()) {
            return new Meaning(Type.TEXT, in -> {
                ByteBuffer bytes = ByteBuffer.wrap(in.readBytes().getBytes());
                return Value.of(new UUID(bytes.getLong(), bytes.getLong()).toString());
            });
        } else if (logical.isSetSTRING() || converted.matches("UTF8|ENUM|JSON")) {
            return new Meaning(Type.TEXT, in -> Value.of(in.readBytes().toStringUsingUTF8()));
        } else if (converted.equals("UINT_64")) {
            return new Meaning(
                    Type.DECIMAL, in -> Cells.ofNumber(new BigDecimal(Long.toUnsignedString(in.readLong()))));
        } else if (converted.equals("UINT_32")) {
            return new Meaning(Type.INTEGER, in -> Value.of(Integer.toUnsignedLong(in.readInteger())));
        }
        return switch (stored) {
            case BOOLEAN -> new Meaning(Type.BOOLEAN, in -> new Value.Bool(in.readBoolean()));
            case INT32, INT64 -> new Meaning(Type.INTEGER, in -> Value.of(whole.applyAsLong(in)));
            case FLOAT -> new Meaning(Type.DECIMAL, in -> floating(Float.toString(in.readFloat())));
            case DOUBLE -> new Meaning(Type.DECIMAL, in -> floating(Double.toString(in.readDouble())));
            case INT96 ->
                new Meaning(Type.TIMESTAMP, in -> {
                    ByteBuffer bytes =
                            ByteBuffer.wrap(in.readBytes().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
                    long nanos = bytes.getLong();
                    return timestamp(
                            Duration.ofDays(bytes.getInt() - JULIAN_DAY_OF_1970).toSeconds(), nanos);
                });
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                new Meaning(
                        Type.TEXT,
                        in -> Cells.ofBytes(in.readBytes().getBytes()),
                        "its bytes are kept as hexadecimal text");
        };
    }

    private static long perSecond(@Nullable TimeUnit unit, String converted) {
        return (unit == null ? converted.endsWith("MILLIS") : unit.isSetMILLIS())
                ? 1000
                : unit != null && unit.isSetNANOS() ? NANOS_PER_SECOND : 1_000_000;
    }

    private static Value timestamp(long seconds, long nanos) {
        return new Value.Timestamp(
                LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC).plusNanos(nanos));
    }

    /** What is no number stays a word, which a column of decimals does not take. */
    private static Value floating(String digits) {
        return digits.equals("NaN") || digits.endsWith("Infinity")
                ? Value.of(digits)
                : Cells.ofNumber(new BigDecimal(digits));
    }
}
