package dev.hornbeam.server.cli;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.command.option.ProgramText;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Store, list, show or drop rule sets. Together they are one program.",
        customSynopsis = "hornbeam rules (put NAME FILE | list | show NAME | drop NAME) [--db=FOLDER|URL]")
final class RulesCommand extends Subcommand {
    @CommandLine.Parameters(arity = "0..*", hidden = true)
    List<String> words = new ArrayList<>();

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    ProgramText text = new ProgramText();

    @Override
    protected int run(Terminal terminal) throws IOException {
        String action = words.isEmpty() ? "" : words.get(0);
        if (!Objects.equals(Map.of("put", 3, "list", 1, "show", 2, "drop", 2).get(action), words.size())) {
            throw new UsageException("write rules put NAME FILE, rules list, rules show NAME or rules drop NAME");
        }
        Source source = action.equals("put")
                ? text.read(List.of(Path.of(words.get(2))), terminal).get(0).source()
                : null;
        try (Backend backend = database.open(source != null, Limits.standard())) {
            if (source != null) {
                backend.putRules(words.get(1), source).forEach(terminal.err()::println);
                terminal.print("stored the rule set " + words.get(1) + "\n");
            } else if (action.equals("drop")) {
                backend.dropRules(words.get(1));
                terminal.print("dropped the rule set " + words.get(1) + "\n");
            } else {
                terminal.print(
                        action.equals("show")
                                ? backend.rules(words.get(1))
                                : backend.ruleSets().stream()
                                        .map(name -> name + "\n")
                                        .collect(joining()));
            }
        }
        return 0;
    }
}
