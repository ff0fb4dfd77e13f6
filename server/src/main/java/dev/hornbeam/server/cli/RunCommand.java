package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.Workspace;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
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
        KnowledgeBase knowledge = loaded.knowledge();
        List<Plan> plans = Planner.planAll(loaded.program(), options.planning(), knowledge.statistics());
        Workspace workspace = new Workspace(
                plans, knowledge.facts(), new Budget(limits.limits().withTimeout(Duration.ZERO)));
        for (Plan plan : plans) {
            Budget budget = new Budget(limits.limits());
            ProgressLine.during(terminal, () -> Optional.of(budget.progress().report()), shown -> {
                try (Result result = new Result(Answers.of(plan, workspace, budget), budget)) {
                    output.printAnswers(result, shown);
                }
            });
        }
        return 0;
    }
}
