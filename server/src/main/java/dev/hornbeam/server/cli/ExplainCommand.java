package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.limit.Limits;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Show how a goal would be answered.")
final class ExplainCommand extends Subcommand {
    @Mixin
    QuestionOptions question = new QuestionOptions();

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = question.planning.options(Duration.ZERO);
        question.ask(
                terminal,
                Limits.standard(),
                (world, sources) -> terminal.print(world.explain(world.plan(sources, options))),
                (backend, goal, rules) -> terminal.print(backend.explain(goal, rules, options)));
        return 0;
    }
}
