package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.language.diagnostic.HornbeamException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal.Signal;

/** Reads a person's input with JLine, and gives it to the shell. */
final class Prompt {
    private static final List<String> KEYWORDS = List.of(
            "why",
            "explain",
            "SELECT",
            "FROM",
            "WHERE",
            "WITH",
            "RECURSIVE",
            "UNION",
            "INSERT",
            "CREATE",
            "TABLE",
            "RULES");

    private final Shell shell;
    private final Backend backend;
    private final Terminal terminal;
    private final org.jline.terminal.Terminal screen;
    private final LineReader reader;
    private volatile boolean cancelled;

    Prompt(Shell shell, Backend backend, Terminal terminal, org.jline.terminal.Terminal screen, Path history) {
        this.shell = shell;
        this.backend = backend;
        this.terminal = terminal;
        this.screen = screen;
        this.reader = LineReaderBuilder.builder()
                .terminal(screen)
                .parser(new Sentences())
                .completer((unused, line, candidates) -> complete(candidates))
                .variable(LineReader.HISTORY_FILE, history)
                .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P.> ")
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .build();
    }

    void run() throws IOException {
        screen.handle(Signal.INT, signal -> {
            cancelled = true;
            backend.cancel();
        });
        while (!shell.hasEnded()) {
            try {
                cancelled = false;
                shell.run(ShellInput.of(reader.readLine(backend.isInTransaction() ? "hornbeam*> " : "hornbeam> ")));
            } catch (UserInterruptException lineCleared) {
                // Ctrl-C at the prompt only drops what was typed.
            } catch (EndOfFileException leaving) {
                // A Ctrl-C just before may have interrupted this thread, which would keep the terminal from being
                // restored.
                Thread.interrupted();
                return;
            } catch (RuntimeException | OutOfMemoryError failure) {
                terminal.out().flush();
                if (cancelled) {
                    terminal.err().println("cancelled");
                } else {
                    Invocation.report(failure, "hornbeam shell", terminal);
                }
            }
        }
    }

    private void complete(List<Candidate> candidates) {
        try {
            Stream.concat(KEYWORDS.stream(), shell.names().stream())
                    .filter(name -> name.matches("\\w+"))
                    .forEach(name -> candidates.add(new Candidate(name, name, null, null, null, null, false)));
        } catch (HornbeamException | RemoteFailure unreachable) {
            // The next statement will say what is wrong.
        }
    }

    /** Takes further lines until a statement is complete, and splits words as both languages do. */
    private static final class Sentences extends DefaultParser {
        Sentences() {
            setEscapeChars(new char[0]);
            setQuoteChars(new char[0]);
        }

        @Override
        public ParsedLine parse(String line, int cursor, ParseContext context) {
            if (context == ParseContext.ACCEPT_LINE && !ShellInput.of(line).isComplete()) {
                throw new EOFError(-1, -1, "the statement goes on");
            }
            return super.parse(line, cursor, context);
        }

        @Override
        public boolean isDelimiterChar(CharSequence buffer, int position) {
            return !Character.isLetterOrDigit(buffer.charAt(position)) && buffer.charAt(position) != '_';
        }
    }
}
