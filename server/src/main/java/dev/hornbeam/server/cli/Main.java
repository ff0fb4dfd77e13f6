package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.storage.FileProblems;
import dev.hornbeam.transform.diagnostic.HornbeamException;
import dev.hornbeam.transform.diagnostic.InputException;
import dev.hornbeam.transform.diagnostic.LimitException;
import dev.hornbeam.transform.diagnostic.Spelling;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;

/** Finds the command, runs it, and turns its failure into a message and an exit status. */
public final class Main {
    static final int BAD_INPUT = 1;
    static final int BAD_USAGE = 2;
    static final int LIMIT_REACHED = 3;
    static final int STORAGE_OR_NETWORK = 4;
    private static final int INTERNAL_ERROR = 70;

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
            "restore");

    private Main() {}

    public static void main(String[] arguments) {
        PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        // The launcher says, since Java cannot tell whether standard output alone is a terminal.
        boolean interactive = Boolean.getBoolean("hornbeam.terminal");
        System.exit(run(
                List.of(arguments),
                new Terminal(
                        System.in,
                        new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16),
                        err,
                        interactive,
                        System.getenv())));
    }

    static int run(List<String> arguments, Terminal terminal) {
        try {
            try {
                return dispatch(arguments, terminal);
            } finally {
                terminal.out().flush();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError failure) {
            return report(failure, arguments, terminal);
        }
    }

    /** Prints what went wrong, and returns the exit status for it. */
    static int report(Throwable failure, List<String> arguments, Terminal terminal) {
        PrintStream err = terminal.err();
        if (failure instanceof HornbeamException || failure instanceof RemoteFailure) {
            err.println(failure.getMessage());
            return failure instanceof RemoteFailure remote
                    ? remote.status
                    : failure instanceof InputException
                            ? BAD_INPUT
                            : failure instanceof LimitException ? LIMIT_REACHED : STORAGE_OR_NETWORK;
        } else if (failure instanceof UsageException || failure instanceof CommandLine.PicocliException) {
            boolean named = !arguments.isEmpty() && COMMANDS.contains(arguments.get(0));
            err.println("error: " + failure.getMessage() + "\n  help: see hornbeam "
                    + (named ? arguments.get(0) + " " : "") + "--help");
            return BAD_USAGE;
        } else if (failure instanceof OutOfMemoryError) {
            return report(Budget.outOfMemory(), arguments, terminal);
        } else if (failure instanceof IOException output) {
            // A reader such as head has seen enough, and needs no message.
            err.print(
                    "Broken pipe".equals(output.getMessage())
                            ? ""
                            : "error: cannot write the output: " + FileProblems.reason(output) + "\n");
            return STORAGE_OR_NETWORK;
        }
        err.println("internal error: " + failure
                + "\n  help: this is a bug in Hornbeam; run again with HORNBEAM_DEBUG=1, and report what that prints");
        if (terminal.environment().containsKey("HORNBEAM_DEBUG")) {
            failure.printStackTrace(err);
        }
        return INTERNAL_ERROR;
    }

    private static int dispatch(List<String> arguments, Terminal terminal) throws IOException {
        String name = arguments.isEmpty() ? "" : arguments.get(0);
        if (name.equals("--version") || name.equals("-V")) {
            terminal.print("hornbeam "
                    + Objects.toString(Main.class.getPackage().getImplementationVersion(), "(not packaged)") + "\n");
            return 0;
        } else if (name.equals("help") && arguments.size() > 1) {
            return dispatch(List.of(arguments.get(1), "--help"), terminal);
        } else if (Set.of("", "help", "--help", "-h").contains(name)) {
            (name.isEmpty() ? terminal.err() : terminal.out()).write(overview().getBytes(UTF_8));
            return name.isEmpty() ? BAD_USAGE : 0;
        }
        Subcommand command = create(name);
        CommandLine parser = new CommandLine(command)
                .setCommandName("hornbeam " + name)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true);
        parser.setDefaultValueProvider(argument -> argument instanceof OptionSpec option && !option.usageHelp()
                ? terminal.environment()
                        .get("HORNBEAM_"
                                + option.longestName()
                                        .replaceFirst("^-+", "")
                                        .replace('-', '_')
                                        .toUpperCase(Locale.ROOT))
                : null);
        if (parser.parseArgs(arguments.subList(1, arguments.size()).toArray(String[]::new))
                .isUsageHelpRequested()) {
            terminal.print(parser.setUsageHelpLongOptionsMaxWidth(30)
                    .setUsageHelpWidth(100)
                    .getUsageMessage(CommandLine.Help.Ansi.OFF));
            return 0;
        }
        return command.run(terminal);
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
            default ->
                throw new UsageException("there is no command called " + name
                        + Spelling.suggest(name, COMMANDS, "").replaceFirst("^did", "; did"));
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
