package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.server.output.OutlineOutput;
import java.io.IOException;
import java.util.Locale;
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
        OutlineOutput output = switch (format.toLowerCase(Locale.ROOT)) {
            case "text", "tree", "table", "csv" -> OutlineOutput.TEXT;
            case "json" -> OutlineOutput.JSON;
            case "dot" -> OutlineOutput.DOT;
            default -> throw new UsageException("--format is text, json or dot");
        };
        QueryOptions options = question.planning.options(limits.limits().timeout());
        question.ask(
                terminal,
                limits.limits(),
                (world, sources) ->
                        output.write(world.why(sources, options, new Budget(limits.limits())), terminal.out()),
                (backend, goal, rules) -> backend.why(goal, rules, options, output, terminal.out()));
        return 0;
    }
}
