package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.QueryOptions;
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
                (knowledge, sources, budget, shown) ->
                        output.printAnswers(knowledge.answer(sources, options, budget), shown),
                (backend, goal, rules, shown) -> output.printAnswers(backend.query(goal, rules, options), shown));
        return 0;
    }
}
