package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.formats.table.PrivateFiles;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jline.terminal.TerminalBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Type Datalog and SQL at a prompt.")
final class ShellCommand extends Subcommand {
    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(
            names = "--history-file",
            paramLabel = "FILE",
            description = "Where earlier input is kept. Default: .hornbeam_history in the home folder.")
    Path history = Path.of(System.getProperty("user.home"), ".hornbeam_history");

    @Mixin
    OutputFiles outputs = new OutputFiles();

    @Override
    @SuppressWarnings("SystemConsoleNull") // Where there always is one, JLine finds out for itself.
    protected int run(Terminal terminal) throws IOException {
        try (Backend backend = database.openForMany(limits.limits())) {
            Shell shell =
                    new Shell(backend, output, goal.options(limits.limits().timeout()), terminal);
            if (terminal.interactive() && System.console() != null) {
                converse(shell, backend, terminal);
            } else {
                readScript(shell, terminal);
            }
            if (backend.isInTransaction()) {
                throw new InputException(
                        Code.BAD_DATA,
                        "the shell ended inside a transaction, which has been rolled back",
                        "end it with COMMIT");
            }
            return 0;
        }
    }

    private void converse(Shell shell, Backend backend, Terminal terminal) throws IOException {
        terminal.err()
                .println(
                        "Datalog ends with a full stop, and SQL with a semicolon. \\help says more, and Ctrl-D leaves.");
        try (org.jline.terminal.Terminal screen = TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .encoding(UTF_8)
                .build()) {
            new Prompt(shell, backend, terminal, screen, historyFile()).run();
        }
    }

    /** What is typed may hold anything that the database does. */
    private Path historyFile() {
        Path file = outputs.require(history, "a history of the shell", ShellCommand::isHistory);
        try {
            PrivateFiles.createFile(file);
        } catch (IOException existsOrCannot) {
            if (Files.isRegularFile(file)) {
                PrivateFiles.restrict(file);
            }
        }
        return file;
    }

    /** JLine begins each line with a time. */
    private static boolean isHistory(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(16), UTF_8).matches("(?s)[0-9]{13}:.*");
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** Input that nobody is typing stops at its first error, since what follows may depend on it. */
    private static void readScript(Shell shell, Terminal terminal) throws IOException {
        BufferedReader lines = new BufferedReader(new java.io.InputStreamReader(terminal.in(), UTF_8));
        StringBuilder typed = new StringBuilder();
        for (String line = lines.readLine(); line != null && !shell.hasEnded(); line = lines.readLine()) {
            ShellInput input = ShellInput.of(typed.append(line).append('\n').toString());
            if (input.isComplete()) {
                shell.run(input);
                typed.setLength(0);
            }
        }
        shell.run(ShellInput.of(typed.toString()));
    }
}
