package dev.hornbeam.spark.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.TaggedTexts;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;

/** The tables of a program, with their rows on the cluster. */
public final class ClusterTables {
    private static final int ROWS_PER_FILE = 500_000;

    private final SparkSession spark;
    private final JavaSparkContext context;
    private final Map<String, List<Column>> columns = new LinkedHashMap<>();
    private final Map<String, PackedRows> rows = new HashMap<>();

    /** The context must have a checkpoint folder. */
    public ClusterTables(SparkSession spark) {
        this.spark = spark;
        this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    }

    public Map<String, List<Column>> columns() {
        return columns;
    }

    public PackedRows rows(String table) {
        return requireNonNull(rows.get(table));
    }

    /** The driver reads the file, since the types and the dialect that {@code run} finds depend on all of it. */
    public void addFile(String name, TableFile file, List<Column> declared) {
        int[] order = file.positionsOf(declared);
        add(
                name,
                file.columnsAs(declared),
                sink -> file.read(row ->
                        sink.accept(Arrays.stream(order).mapToObj(row::get).toList())));
    }

    public void addParquet(String name, String location, List<Column> declared) {
        // The location is a name, and not a pattern.
        Dataset<Row> file = spark.read()
                .option("mergeSchema", true)
                .option("__globPaths__", false)
                .parquet(location);
        List<Column> found = ParquetTypes.columnsOf(file.schema(), location);
        int[] order = Column.arrangement(found, declared);
        JavaRDD<String> packed = file.javaRDD()
                .map(row -> TaggedTexts.pack(Arrays.stream(order)
                        .mapToObj(column -> ParquetTypes.value(row.get(column)))
                        .toList()))
                .persist(StorageLevel.MEMORY_AND_DISK_SER());
        columns.put(name, Arrays.stream(order).mapToObj(found::get).toList());
        rows.put(name, new PackedRows(packed, packed.count(), null));
    }

    /** Copies what the source gives its sink to the checkpoint folder, where the executors read it as often as they need. */
    public void add(String name, List<Column> tableColumns, Consumer<Consumer<List<Value>>> source) {
        String folder = context.getCheckpointDir().get() + "/table-" + UUID.randomUUID();
        List<String> batch = new ArrayList<>();

        AtomicLong size = new AtomicLong();
        source.accept(row -> {
            batch.add(TaggedTexts.pack(row));
            if (size.incrementAndGet() % ROWS_PER_FILE == 0) {
                flush(batch, folder + "/" + size);
            }
        });
        flush(batch, folder + "/last");
        columns.put(name, tableColumns);
        rows.put(name, new PackedRows(context.textFile(folder), size.get(), null));
    }

    private void flush(List<String> batch, String file) {
        Path path = new Path(file);
        try (Writer out = new BufferedWriter(new OutputStreamWriter(
                path.getFileSystem(context.hadoopConfiguration()).create(path), UTF_8))) {
            for (String row : batch) {
                out.append(row).append('\n');
            }
        } catch (IOException failure) {
            throw FileProblems.unwritable(file, failure);
        }
        batch.clear();
    }
}
