package dev.hornbeam.command.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;

/** The streams that a command talks through. {@code interactive} says that a person is reading them. */
public record Terminal(
        InputStream in, OutputStream out, PrintStream err, boolean interactive, Map<String, String> environment) {
    public static Terminal ofProcess() {
        return new Terminal(
                System.in,
                new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                // The launcher says, since Java cannot tell whether standard output alone is a terminal.
                Boolean.getBoolean("hornbeam.terminal"),
                System.getenv());
    }

    public void print(String text) throws IOException {
        out.write(text.getBytes(UTF_8));
    }

    public void warn(List<Diagnostic> warnings) {
        warnings.forEach(warning -> err.println(DiagnosticText.of(warning)));
    }
}
