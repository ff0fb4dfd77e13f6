package dev.hornbeam.spark.cli;

import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.spark.data.Folders;
import dev.hornbeam.spark.data.TaskFailure;
import dev.hornbeam.spark.eval.Round;
import dev.hornbeam.spark.eval.SparkAnswers;
import dev.hornbeam.spark.io.AnswerFiles;
import dev.hornbeam.spark.io.ClusterTables;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The jar's entry point. */
@Command(description = "Answer the queries in Datalog files on Spark.")
public final class SparkCommand extends Subcommand {
    private enum FileFormat {
        CSV,
        PARQUET
    }

    @Mixin
    SourceOptions program = new SourceOptions();

    @Mixin
    TableOptions facts = new TableOptions();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Option(
            names = "--output",
            paramLabel = "DIR",
            description = "Write the one query's rows to this new folder, and print nothing.")
    @Nullable
    String folder;

    @Option(
            names = "--output-format",
            paramLabel = "csv|parquet",
            description = "Default: parquet if the folder's name ends in .parquet, and else csv.")
    @Nullable
    FileFormat format;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Stop a query after this long. Default: never.")
    Duration timeout = Duration.ZERO;

    @Option(
            names = "--max-rounds",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Rounds of a recursion that computes new values. Default: ${DEFAULT-VALUE}.")
    long maxRounds = 1000;

    @Option(names = "--progress", description = "Print a line for each round to standard error.")
    boolean progress;

    public static void main(String[] arguments) {
        int status = run(List.of(arguments), Terminal.ofProcess());
        if (SparkSession.getDefaultSession().isDefined()) {
            SparkSession.getDefaultSession().get().stop();
        }
        // In cluster mode, YARN takes any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    static int run(List<String> arguments, Terminal terminal) {
        return Invocation.run("hornbeam-spark", new SparkCommand(), arguments, terminal);
    }

    @Override
    protected int run(Terminal terminal) throws IOException {
        if (folder != null ? output.shapesPrinting() : format != null) {
            throw new UsageException(
                    "--output-format goes with --output, and --format, --count, --sort and --limit without it");
        }
        QueryOptions options = goal.options(timeout);
        SourceOptions.Parsed parsed = program.parse(terminal);
        if (parsed.souffle() != null) {
            throw new InputException(Code.NOT_SUPPORTED, "a Soufflé program does not run on Spark", "use hornbeam run");
        }
        List<ParsedSource> sources = parsed.sources();
        SparkSession spark = null;
        try {
            spark = cluster.connect();
            answer(sources, options, spark, terminal);
            return 0;
        } catch (IOException unprintable) {
            throw unprintable;
        } catch (Exception failure) {
            throw TaskFailure.explain(failure, List.of());
        } finally {
            if (spark != null) {
                Folders.delete(
                        spark.sparkContext().getCheckpointDir().get(),
                        spark.sparkContext().hadoopConfiguration());
            }
        }
    }

    private void answer(List<ParsedSource> sources, QueryOptions options, SparkSession spark, Terminal terminal)
            throws IOException {
        Configuration hadoop = spark.sparkContext().hadoopConfiguration();
        if (folder != null && HadoopPath.of(folder, hadoop).exists()) {
            throw new UsageException(folder + " exists already; name a new folder for --output");
        } else if (folder != null && !folder.contains(":")) {
            facts.csv.outputs.requireOutsideDatabases(Path.of(folder));
        }
        ClusterTables tables = new ClusterTables(spark);
        CheckedProgram checked = Checker.check(
                sources, new Checker.Given(facts.load(sources, tables, hadoop, terminal), options.parameters()));
        terminal.warn(checked.warnings());
        if (checked.queries().isEmpty() || (folder != null && checked.queries().size() > 1)) {
            throw new UsageException("the program has " + checked.queries().size() + " queries; give one with -q GOAL");
        }
        for (Query query : checked.queries()) {
            Budget budget = new Budget(new Limits(timeout, Limits.standard().memoryBytes(), maxRounds));
            try (SparkAnswers answers = new SparkAnswers(
                    SparkAnswers.plan(checked, query, options.strategy(), options.skipped(), tables::rows),
                    tables::rows,
                    spark,
                    cluster.tuning(spark),
                    budget,
                    round -> report(round, terminal))) {
                if (folder == null) {
                    output.printAnswers(new Result(answers, budget), terminal);
                } else {
                    write(answers, folder, spark, terminal);
                    output.printStats(new Result(answers, budget), terminal);
                }
            }
        }
    }

    private void write(SparkAnswers answers, String to, SparkSession spark, Terminal terminal) {
        answers.onCluster(rows -> {
            if (format == null ? to.matches("(?i).*\\.parquet/?") : format == FileFormat.PARQUET) {
                AnswerFiles.writeParquet(
                        rows,
                        answers.columns(),
                        spark,
                        to,
                        note -> terminal.err().println("note: " + note));
            } else {
                AnswerFiles.writeCsv(rows, answers.columns(), output.forSpreadsheets(), to);
            }
        });
    }

    private void report(Round round, Terminal terminal) {
        if (progress) {
            terminal.err()
                    .println(round.group() + ": round " + round.number() + " found " + round.newRows() + " rows in "
                            + round.time().toMillis() + " ms");
        }
    }
}
