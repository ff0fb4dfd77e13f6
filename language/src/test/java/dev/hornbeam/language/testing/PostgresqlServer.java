package dev.hornbeam.language.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** A real PostgreSQL on a free port of loopback. Where none is installed, starting one skips the test. */
public final class PostgresqlServer implements AutoCloseable {
    private static final boolean IS_ROOT = System.getProperty("user.name").equals("root");
    private final Path programs;
    private final Path folder;
    private final int port;

    private PostgresqlServer(Path programs, Path folder, int port) {
        this.programs = programs;
        this.folder = folder;
        this.port = port;
    }

    /** Makes a cluster in an empty folder. Its locale sorts by code point, as Hornbeam does. */
    public static PostgresqlServer start(Path folder) throws IOException {
        File[] debianVersions = Objects.requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]);
        Path initdb = Installed.program(
                "initdb",
                Arrays.stream(debianVersions)
                        .sorted()
                        .map(version -> version.toPath().resolve("bin")));
        PostgresqlServer server;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            server = new PostgresqlServer(initdb.toRealPath().getParent(), folder, free.getLocalPort());
        }
        if (IS_ROOT) {
            Files.setOwner(
                    folder,
                    folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
        }
        server.run("initdb", "-D", folder, "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync");
        server.run(
                "pg_ctl",
                "-D",
                folder,
                "-l",
                folder.resolve("log"),
                "-o",
                "-h 127.0.0.1 -k '' -F -c jit=off -p " + server.port,
                "-w",
                "start");
        return server;
    }

    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=test";
    }

    public String dump(String option) throws IOException {
        return run("pg_dump", "-h", "127.0.0.1", "-p", port, "-U", "test", option, "postgres");
    }

    private String run(String program, Object... arguments) throws IOException {
        // PostgreSQL refuses to run as root.
        List<String> command = new ArrayList<>(IS_ROOT ? List.of("runuser", "-u", "postgres", "--") : List.of());
        command.add(programs.resolve(program).toString());
        Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
        return output;
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "-D", folder, "-m", "immediate", "stop");
    }
}
