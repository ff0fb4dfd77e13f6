package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.QueryOptions;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Show how a goal would be answered.")
final class ExplainCommand extends Subcommand {
    @Mixin
    QuestionOptions question = new QuestionOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(names = "--analyze", description = "Run it too, and give the rows and the time of each rule.")
    boolean analyze;

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = question.planning.options(limits.limits().timeout());
        question.ask(
                terminal,
                limits.limits(),
                (knowledge, sources, budget, shown) -> shown.print(
                        analyze
                                ? knowledge.analyze(sources, options, budget).text()
                                : knowledge.explain(sources, options)),
                (backend, goal, rules, shown) -> shown.print(backend.explain(goal, rules, options, analyze)));
        return 0;
    }
}
