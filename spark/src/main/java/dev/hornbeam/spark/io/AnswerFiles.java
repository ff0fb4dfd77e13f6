package dev.hornbeam.spark.io;

import dev.hornbeam.command.output.CsvOutput;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.Streams;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.spark.io.ParquetTypes.Room;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Writes answers to a new folder, a file for each partition. Its file _SUCCESS appears once all are whole. */
public final class AnswerFiles {
    private AnswerFiles() {}

    /** Each file has the header. */
    public static void writeCsv(JavaRDD<String> rows, List<Column> columns, boolean forSpreadsheets, String folder) {
        String header = new CsvOutput(forSpreadsheets).header(columns);
        JavaRDD<String> lines = rows.mapPartitions(partition -> {
            CsvOutput csv = new CsvOutput(forSpreadsheets);
            Iterable<String> body = () -> Streams.flatten(partition, row -> List.of(csv.line(TaggedTexts.unpack(row))));
            return Streams.flatten(List.of(List.of(header), body).iterator(), part -> part);
        });
        lines.saveAsTextFile(folder);
    }

    /** {@code warn} hears of each column that had to be written as text. */
    public static void writeParquet(
            JavaRDD<String> rows, List<Column> columns, SparkSession spark, String folder, Consumer<String> warn) {
        StructType schema = new StructType();
        for (Column column : columns) {
            int position = schema.size();
            boolean varies = column.type() == Type.DECIMAL || column.type() == Type.TIMESTAMP;
            Room room = varies
                    ? rows.map(row -> Room.of(TaggedTexts.value(TaggedTexts.split(row)[position])))
                            .fold(Room.NONE, Room::and)
                    : Room.NONE;
            DataType type = ParquetTypes.typeFor(column.type(), room);
            if (column.type() != Type.TEXT && type.equals(DataTypes.StringType)) {
                warn.accept(column.name()
                        + " is written as text, since no other type of Parquet's holds all of its values");
            }
            schema = schema.add(column.name(), type);
        }
        StructField[] fields = schema.fields();
        spark.createDataFrame(
                        rows.map(row -> {
                            List<Value> values = TaggedTexts.unpack(row);
                            return RowFactory.create(IntStream.range(0, fields.length)
                                    .mapToObj(i -> ParquetTypes.field(values.get(i), fields[i].dataType()))
                                    .toArray());
                        }),
                        schema)
                .write()
                .parquet(folder);
    }
}
