package dev.hornbeam.spark.data;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The packed rows of a relation, as they are at one moment.
 *
 * @param spreadBy the key by whose {@link Key#partitionOf} the rows are partitioned, if they are
 */
public record PackedRows(
        JavaRDD<String> packed, long size, @Nullable Key spreadBy) {
    /** A data frame with a column of cells for each name. It has no statistics, which would compound from round to round. */
    public Dataset<Row> frame(SparkSession spark, List<String> names) {
        return spark.createDataFrame(
                packed.map(row -> RowFactory.create((Object[]) TaggedTexts.split(row))), schema(names));
    }

    public static StructType schema(List<String> names) {
        return DataTypes.createStructType(names.stream()
                .map(name -> DataTypes.createStructField(name, DataTypes.StringType, false))
                .toList());
    }
}
