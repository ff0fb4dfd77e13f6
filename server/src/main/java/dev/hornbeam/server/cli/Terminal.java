package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.transform.diagnostic.Diagnostic;
import dev.hornbeam.transform.diagnostic.DiagnosticText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;

/** The streams that a command talks through. {@code interactive} says that a person is reading them. */
record Terminal(
        InputStream in, OutputStream out, PrintStream err, boolean interactive, Map<String, String> environment) {
    void print(String text) throws IOException {
        out.write(text.getBytes(UTF_8));
    }

    void warn(List<Diagnostic> warnings) {
        warnings.forEach(warning -> err.println(DiagnosticText.of(warning)));
    }
}
