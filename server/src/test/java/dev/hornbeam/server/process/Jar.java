package dev.hornbeam.server.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hornbeam.server.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Starts the packaged jar in processes of its own. */
final class Jar {
    static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private Jar() {}

    /** {@code options} are the JVM's, with spaces between. */
    static List<String> command(String options, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA));
        command.addAll(List.of(options.split(" ", -1)));
        command.addAll(List.of("-jar", "target/hornbeam.jar"));
        Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
        return command;
    }

    static Cli run(List<String> command) throws IOException, InterruptedException {
        Path err = Files.createTempFile("hornbeam-test-", ".err");
        try {
            Process process =
                    new ProcessBuilder(command).redirectError(err.toFile()).start();
            process.getOutputStream().close();
            String out = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Cli(process.waitFor(), out, Files.readString(err));
        } finally {
            Files.delete(err);
        }
    }
}
