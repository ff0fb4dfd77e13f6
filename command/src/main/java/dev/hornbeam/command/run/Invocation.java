package dev.hornbeam.command.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.function.Texts;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Runs a command: reads its options, and turns its failure into a message and an exit status. */
public final class Invocation {
    public static final int BAD_INPUT = 1;
    public static final int BAD_USAGE = 2;
    public static final int LIMIT_REACHED = 3;
    public static final int STORAGE_OR_NETWORK = 4;
    private static final int INTERNAL_ERROR = 70;

    private Invocation() {}

    /** {@code name} is the command as the user types it. */
    public static int run(String name, Subcommand command, List<String> arguments, Terminal terminal) {
        try {
            try {
                return parseAndRun(name, command, arguments, terminal);
            } finally {
                terminal.out().flush();
            }
        } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError failure) {
            return report(failure, name, terminal);
        }
    }

    /** Prints what went wrong, and returns the exit status for it. */
    public static int report(Throwable failure, String name, Terminal terminal) {
        PrintStream err = terminal.err();
        if (failure instanceof HornbeamException || failure instanceof ReportedFailure) {
            err.println(failure.getMessage());
            return failure instanceof ReportedFailure reported
                    ? reported.status
                    : failure instanceof InputException
                            ? BAD_INPUT
                            : failure instanceof LimitException ? LIMIT_REACHED : STORAGE_OR_NETWORK;
        } else if (failure instanceof UsageException || failure instanceof CommandLine.PicocliException) {
            err.println("error: " + failure.getMessage() + "\n  help: see " + name + " --help");
            return BAD_USAGE;
        } else if (failure instanceof OutOfMemoryError) {
            return report(Budget.outOfMemory(), name, terminal);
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

    private static int parseAndRun(String name, Subcommand command, List<String> arguments, Terminal terminal)
            throws IOException {
        CommandLine parser = new CommandLine(command)
                .setCommandName(name)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true);
        parser.setDefaultValueProvider(argument -> argument instanceof OptionSpec option && !option.usageHelp()
                ? terminal.environment()
                        .get("HORNBEAM_"
                                + Texts.upper(option.longestName()
                                        .replaceFirst("^-+", "")
                                        .replace('-', '_')))
                : null);
        if (parser.parseArgs(arguments.toArray(String[]::new)).isUsageHelpRequested()) {
            terminal.print(parser.setUsageHelpLongOptionsMaxWidth(30)
                    .setUsageHelpWidth(100)
                    .getUsageMessage(CommandLine.Help.Ansi.OFF));
            return 0;
        }
        return command.run(terminal);
    }
}
