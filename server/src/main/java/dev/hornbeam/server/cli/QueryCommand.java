package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.limit.Budget;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Answer a goal from the stored tables and rules.")
final class QueryCommand extends Subcommand {
    @Mixin
    QuestionOptions question = new QuestionOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(
            names = "--watch",
            description = "Go on, and print the rows that each commit adds or removes. It needs a server.")
    boolean watch;

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = question.planning.options(limits.limits().timeout());
        if (watch) {
            question.watch(options, new WatchPrinter(output, terminal), terminal);
            return 0;
        }
        question.ask(
                terminal,
                limits.limits(),
                (world, sources) ->
                        output.printAnswers(world.answer(sources, options, new Budget(limits.limits())), terminal),
                (backend, goal, rules) -> output.printAnswers(backend.query(goal, rules, options), terminal));
        return 0;
    }
}
