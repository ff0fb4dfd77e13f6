package dev.hornbeam.spark.cli;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.spark.eval.Tuning;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which cluster to use, and how. */
final class ClusterOptions {
    private static final long MOST_PARTITIONS = 1_000_000;

    @Option(
            names = "--master",
            paramLabel = "URL",
            description = "Spark's master. Default: that of spark-submit, or else local[*].")
    @Nullable
    String master;

    @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A setting of Spark's.")
    Map<String, String> settings = new LinkedHashMap<>();

    @Option(
            names = "--checkpoint",
            paramLabel = "DIR",
            description =
                    "A scratch folder that all executors reach. Default: a temporary one, if the master is local.")
    @Nullable
    String checkpoints;

    @Option(
            names = "--partitions",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description =
                    "How many parts a relation has. Default: the cores if the master is local, and else spark.sql.shuffle.partitions.")
    long partitions;

    @Option(
            names = "--broadcast-rows",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Broadcast a relation of at most N rows for a join. Default: ${DEFAULT-VALUE}.")
    long broadcastRows = 100_000;

    @Option(
            names = "--executor-rows",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Run a closure inside the tasks if its facts are at most N rows. Default: ${DEFAULT-VALUE}.")
    long executorRows = 2_000_000;

    /** Joins the session that is running, or starts one. Its checkpoint folder is new. */
    SparkSession connect() {
        SparkConf conf = new SparkConf();
        settings.forEach(conf::set);
        conf.setMaster(master != null ? master : conf.get("spark.master", "local[*]"))
                .setIfMissing("spark.app.name", "hornbeam");
        boolean local = conf.get("spark.master").startsWith("local");
        if (local) {
            conf.setIfMissing("spark.ui.enabled", "false").setIfMissing("spark.driver.host", "127.0.0.1");
        } else if (checkpoints == null) {
            throw new UsageException(
                    "on a cluster, --checkpoint must name a folder that all executors reach, such as hdfs:///tmp/hornbeam");
        }
        if (partitions > MOST_PARTITIONS) {
            throw new UsageException("--partitions is at most " + MOST_PARTITIONS);
        }
        conf.setIfMissing("spark.serializer", KryoSerializer.class.getName())
                .setIfMissing("spark.kryoserializer.buffer.max", "1g")
                .setIfMissing("spark.ui.showConsoleProgress", "false")
                .set("spark.sql.datetime.java8API.enabled", "true")
                .set("spark.sql.caseSensitive", "true");
        // Whatever a cluster's defaults are, no row may be dropped, and a folder zip=01234 must not become a number.
        Stream.of(
                        "sql.files.ignoreCorruptFiles",
                        "sql.files.ignoreMissingFiles",
                        "files.ignoreCorruptFiles",
                        "files.ignoreMissingFiles",
                        "sql.sources.partitionColumnTypeInference.enabled")
                .forEach(setting -> conf.set("spark." + setting, "false"));
        SparkSession spark = SparkSession.builder().config(conf).getOrCreate();
        String scratch = checkpoints != null
                ? checkpoints
                : Path.of(System.getProperty("java.io.tmpdir")).toUri().toString();
        try {
            spark.sparkContext().setCheckpointDir(scratch);
        } catch (Exception undeclared) {
            throw HadoopPath.unusable(scratch + " for --checkpoint", undeclared);
        }
        return spark;
    }

    Tuning tuning(SparkSession spark) {
        // A cluster's cores cannot be counted yet, since its executors may still be starting.
        int usual = spark.sparkContext().isLocal()
                ? spark.sparkContext().defaultParallelism()
                : Integer.parseInt(spark.conf().get("spark.sql.shuffle.partitions"));
        return new Tuning(partitions > 0 ? (int) partitions : usual, broadcastRows, executorRows);
    }
}
