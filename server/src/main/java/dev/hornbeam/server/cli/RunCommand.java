package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.language.check.Query;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Answer the queries in Datalog files, and keep nothing.")
final class RunCommand extends Subcommand {
    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = goal.options(Duration.ZERO);
        ProgramOptions.Loaded loaded = program.load(options, terminal);
        if (loaded.program().queries().isEmpty()) {
            terminal.err()
                    .println(
                            "note: the program has no errors, and no query; add a line such as ?- p(X). or give -q GOAL");
        }
        for (Query query : loaded.program().queries()) {
            Budget budget = new Budget(limits.limits());
            Plan plan = Planner.plan(loaded.program(), query, options.strategy(), options.skipped());
            output.print(new Result(Answers.of(plan, loaded.world().facts(), budget), budget), terminal);
        }
        return 0;
    }
}
