package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.transform.NormalForm;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Print a program's normal form, as a program that runs.")
final class TransformCommand extends Subcommand {
    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Option(names = "--steps", description = "First show the rules after each pass, as comments.")
    boolean steps;

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = goal.options(Duration.ZERO);
        ProgramOptions.Loaded loaded = program.load(options, terminal);
        terminal.print(new NormalForm(loaded.program(), options.skipped())
                .print(steps, table -> loaded.knowledge().rowsOf(table, new Budget(Limits.standard()))));
        return 0;
    }
}
