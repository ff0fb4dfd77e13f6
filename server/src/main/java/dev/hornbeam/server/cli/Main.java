package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.language.diagnostic.Spelling;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine.Command;

/** Finds the command that the arguments name, and runs it. */
public final class Main {
    private static final List<String> COMMANDS = List.of(
            "serve",
            "run",
            "load",
            "rules",
            "query",
            "sql",
            "shell",
            "transform",
            "explain",
            "why",
            "prove",
            "guard",
            "backup",
            "restore",
            "check");

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(List.of(arguments), Terminal.ofProcess()));
    }

    static int run(List<String> arguments, Terminal terminal) {
        String name = arguments.isEmpty() ? "" : arguments.get(0);
        if (COMMANDS.contains(name)) {
            return Invocation.run("hornbeam " + name, create(name), arguments.subList(1, arguments.size()), terminal);
        } else if (name.equals("help") && arguments.size() > 1) {
            return run(List.of(arguments.get(1), "--help"), terminal);
        } else if (name.isEmpty()) {
            terminal.err().print(overview());
            return Invocation.BAD_USAGE;
        }
        try {
            terminal.print(answerTo(name));
            terminal.out().flush();
            return 0;
        } catch (IOException | UsageException failure) {
            return Invocation.report(failure, "hornbeam", terminal);
        }
    }

    /** What is printed for a first argument that is no command. */
    private static String answerTo(String word) {
        return switch (word) {
            case "--version", "-V" ->
                "hornbeam " + Objects.toString(Main.class.getPackage().getImplementationVersion(), "(not packaged)")
                        + "\n";
            case "help", "--help", "-h" -> overview();
            default ->
                throw new UsageException("there is no command called " + word
                        + Spelling.suggest(word, COMMANDS, "").replaceFirst("^did", "; did"));
        };
    }

    private static Subcommand create(String name) {
        return switch (name) {
            case "serve" -> new ServeCommand();
            case "run" -> new RunCommand();
            case "load" -> new LoadCommand();
            case "rules" -> new RulesCommand();
            case "query" -> new QueryCommand();
            case "sql" -> new SqlCommand();
            case "transform" -> new TransformCommand();
            case "explain" -> new ExplainCommand();
            case "why" -> new WhyCommand();
            case "prove" -> new ProveCommand();
            case "guard" -> new GuardCommand();
            case "shell" -> new ShellCommand();
            case "backup" -> new BackupCommand();
            case "restore" -> new RestoreCommand();
            case "check" -> new CheckCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static String overview() {
        StringBuilder text = new StringBuilder(
                "Hornbeam answers recursive questions over tables, in Datalog and SQL.\n\nUsage: hornbeam COMMAND [OPTIONS]\n\n");
        for (String name : COMMANDS) {
            text.append(String.format(
                    Locale.ROOT,
                    "  %-10s %s%n",
                    name,
                    create(name).getClass().getAnnotation(Command.class).description()[0]));
        }
        return text.append(
                        "\nEach takes --help. Any option can also be set as a variable: --db as HORNBEAM_DB.\nTo look around: hornbeam serve --demo\n")
                .toString();
    }
}
