package dev.hornbeam.command.run;

import java.io.IOException;
import picocli.CommandLine.Option;

/** One command. It reports failure by throwing. */
public abstract class Subcommand {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** Returns the exit status. */
    protected abstract int run(Terminal terminal) throws IOException;
}
