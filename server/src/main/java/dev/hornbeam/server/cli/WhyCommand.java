package dev.hornbeam.server.cli;

import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.function.Texts;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Show a proof of a fact, or why there is none.")
final class WhyCommand extends Subcommand {
    @Mixin
    QuestionOptions question = new QuestionOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(
            names = "--format",
            paramLabel = "text|json|dot",
            description = "An indented tree, JSON or Graphviz. Default: text.")
    String format = "text";

    @Override
    protected int run(Terminal terminal) throws IOException {
        // HORNBEAM_FORMAT is shared with the commands that print rows.
        OutlineOutput output = switch (Texts.lower(format)) {
            case "text", "tree", "table", "csv" -> OutlineOutput.TEXT;
            case "json" -> OutlineOutput.JSON;
            case "dot" -> OutlineOutput.DOT;
            default -> throw new UsageException("--format is text, json or dot");
        };
        QueryOptions options = question.planning.options(limits.limits().timeout());
        question.ask(
                terminal,
                limits.limits(),
                (knowledge, sources, budget, shown) ->
                        output.write(knowledge.why(sources, options, budget), shown.out()),
                (backend, goal, rules, shown) -> backend.why(goal, rules, options, output, shown.out()));
        return 0;
    }
}
