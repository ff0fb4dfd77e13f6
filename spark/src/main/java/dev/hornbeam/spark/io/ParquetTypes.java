package dev.hornbeam.spark.io;

import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.TaskFailure;
import dev.hornbeam.storage.JavaValues;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Between Parquet's types and values. Nothing is rounded either way. */
final class ParquetTypes {
    private static final int MOST_DIGITS = 38;

    /** The room that some values of a column need. {@code fits} is false if no type but text holds them all. */
    static final class Room implements Serializable {
        static final Room NONE = new Room(1, 0, true);
        private static final long serialVersionUID = 1L;

        private final int wholeDigits;
        private final int scale;
        private final boolean fits;

        private Room(int wholeDigits, int scale, boolean fits) {
            this.wholeDigits = wholeDigits;
            this.scale = scale;
            this.fits = fits;
        }

        static Room of(Value value) {
            if (value instanceof Value.Numeric number) {
                return new Room(
                        number.decimal().precision() - number.decimal().scale(),
                        number.decimal().scale(),
                        true);
            }
            return new Room(
                    1,
                    0,
                    !(value instanceof Value.Timestamp time)
                            || time.time().truncatedTo(ChronoUnit.MICROS).equals(time.time()));
        }

        Room and(Room other) {
            return new Room(Math.max(wholeDigits, other.wholeDigits), Math.max(scale, other.scale), fits && other.fits);
        }
    }

    private ParquetTypes() {}

    static List<Column> columnsOf(StructType schema, String location) {
        List<String> names = Names.ofColumns(List.of(schema.fieldNames()));
        return IntStream.range(0, names.size())
                .mapToObj(i -> new Column(names.get(i), typeOf(schema.fields()[i], location), true))
                .toList();
    }

    private static Type typeOf(StructField field, String location) {
        return switch (field.dataType().typeName().replaceFirst("\\(.*", "")) {
            case "byte", "short", "integer", "long" -> Type.INTEGER;
            case "decimal", "float", "double" -> Type.DECIMAL;
            case "string" -> Type.TEXT;
            case "boolean" -> Type.BOOLEAN;
            case "date" -> Type.DATE;
            case "timestamp", "timestamp_ntz" -> Type.TIMESTAMP;
            default ->
                throw new InputException(
                        Code.NOT_SUPPORTED,
                        "the column " + field.name() + " of " + location + " has the type "
                                + field.dataType().simpleString() + ", which rules cannot hold",
                        "write the table without that column, or with it as text");
        };
    }

    /** An instant is read as its time in UTC. */
    static Value value(@Nullable Object field) {
        try {
            return JavaValues.fromJava(
                    field instanceof Instant instant ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : field);
        } catch (InputException bad) {
            throw new TaskFailure(bad, TaskFailure.NO_RULE);
        }
    }

    static DataType typeFor(Type type, Room room) {
        return switch (type) {
            case INTEGER -> DataTypes.LongType;
            case DECIMAL ->
                room.wholeDigits + room.scale <= MOST_DIGITS
                        ? DataTypes.createDecimalType(room.wholeDigits + room.scale, room.scale)
                        : DataTypes.StringType;
            case BOOLEAN -> DataTypes.BooleanType;
            case DATE -> DataTypes.DateType;
            case TIMESTAMP -> room.fits ? DataTypes.TimestampNTZType : DataTypes.StringType;
            case TEXT, RECORD, ANY -> DataTypes.StringType;
        };
    }

    static @Nullable Object field(Value value, DataType type) {
        if (type.equals(DataTypes.StringType) && !value.isNull()) {
            return value.toString();
        }
        return type instanceof DecimalType && value instanceof Value.Numeric number
                ? number.decimal()
                : JavaValues.toJava(value);
    }
}
