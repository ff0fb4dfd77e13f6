package dev.hornbeam.server.cli;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run an SQL statement, or each statement of a file.")
final class SqlCommand extends Subcommand {
    @CommandLine.Parameters(paramLabel = "STATEMENT", arity = "0..1")
    @Nullable
    String statement;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            description = "Run the statements of FILE in turn, and print the rows of each query.")
    @Nullable
    Path file;

    @Option(names = "--param", paramLabel = "VALUE", description = "The value of the next ?.")
    List<String> parameters = new ArrayList<>();

    @Option(
            names = "--strategy",
            paramLabel = "S",
            description = "Taken as by the other commands, but SQL is always planned as auto.")
    String strategy = "auto";

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Override
    protected int run(Terminal terminal) throws IOException {
        if ((statement == null) == (file == null)) {
            throw new UsageException("give one statement, or --file");
        } else if (Strategy.named(strategy).isEmpty()) {
            throw new UsageException("--strategy is auto, goal or bottom-up");
        }
        List<SqlStatement> statements = file != null
                ? SqlStatement.parseAll(SourceFiles.read(file, terminal))
                : List.of(SqlStatement.parse(new Source("<sql>", requireNonNull(statement))));
        try (Backend backend =
                database.open(statements.stream().anyMatch(SqlStatement::changesState), limits.limits())) {
            if (file != null) {
                backend.startSession();
            }
            for (SqlStatement each : statements) {
                List<Value> values =
                        parameters.stream().map(Quantities::parameter).toList();
                ProgressLine.during(
                        terminal,
                        backend::progress,
                        shown -> show(
                                each,
                                backend.sql(
                                        each, values, List.of(), limits.limits().timeout()),
                                output,
                                file == null,
                                shown));
            }
            if (backend.isInTransaction()) {
                throw new InputException(
                        Code.BAD_DATA,
                        file + " ends inside a transaction, which has been rolled back",
                        "end it with COMMIT");
            }
        }
        return 0;
    }

    static void show(SqlStatement statement, Result result, OutputOptions output, boolean withCounts, Terminal terminal)
            throws IOException {
        try (result) {
            if (statement.kind() == SqlStatement.Kind.EXPLAIN && output.format != OutputOptions.Format.JSON) {
                terminal.print(result.toList().get(0).get(0).toString());
            } else if (statement.kind() == SqlStatement.Kind.GOAL) {
                output.printAnswers(result, terminal);
            } else if (result.updateCount() < 0 || (withCounts && output.format == OutputOptions.Format.JSON)) {
                output.print(result, terminal);
            } else if (withCounts) {
                terminal.print(
                        output.count
                                ? result.updateCount() + "\n"
                                : statement.needsSession()
                                        ? "done\n"
                                        : "done, " + result.updateCount()
                                                + (result.updateCount() == 1 ? " row" : " rows") + " changed\n");
            }
        }
    }
}
