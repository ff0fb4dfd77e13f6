package dev.hornbeam.server.cli;

import dev.hornbeam.command.run.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a few commands on made-up data, so that the launcher can archive the classes that they load. */
public final class SampleRun {
    private static final String PROGRAM = """
            :- relation road(src: text, dst: text, km: integer).
            road(a, b, 1). road(b, 'C', 2).
            left(X, Y) :- edge(X, Y) ; left(X, Z), edge(Z, Y), X != Y.
            both(X, Y) :- link(X, Y) ; both(X, Z), both(Z, Y).
            peer(X, Y) :- edge(X, P), edge(Y, P) ; edge(X, A), peer(A, B), edge(Y, B) ; peer(Y, X).
            ring(X, Y, Z) :- edge(X, Y), edge(Y, Z), edge(Z, X).
            dist(X, Y, min(K)) :- road(X, Y, K) ; dist(X, Z, A), road(Z, Y, B), K = A + B.
            exits(X, count(Y)) :- road(X, Y, Unused), not road(Y, _, _).
            right(X, Y) :- edge(X, Y) ; edge(X, Z), right(Z, Y).
            ?- right(1, Y). ?- left(1, Y). ?- left(X, Y). ?- both(X, b). ?- both(X, Y). ?- peer(X, Y). ?- peer(1, 2). ?- ring(X, Y, Z).
            ?- dist(a, Y, K). ?- exits(X, N). ?- dist(X, Y, K). ?- edge(X, _), right(X, Y), not both(X, Y).
            """;

    private SampleRun() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("hornbeam-");
        String program = Files.writeString(folder.resolve("sample.dl"), PROGRAM).toString();
        Files.writeString(folder.resolve("edge.csv"), "a,b\n1,2\n2,3\n3,1\n");
        Files.writeString(folder.resolve("link.csv"), "a,b\na,b\n\"b\",c\n");
        Terminal quiet = new Terminal(System.in, OutputStream.nullOutputStream(), System.err, false, Map.of());
        for (String option : List.of("--count", "--stats", "--format=table", "--format=json")) {
            Main.run(
                    List.of(
                            "run",
                            program,
                            "--facts",
                            folder.toString(),
                            "--timeout",
                            "60",
                            "--limit",
                            "100",
                            "--strategy",
                            "auto",
                            option),
                    quiet);
        }
        String db = folder.resolve("db").toString();
        Main.run(List.of("load", folder.resolve("edge.csv").toString(), "--db", db), quiet);
        Path large =
                Files.writeString(folder.resolve("large.csv"), "n,t,d,day\n" + "1,text,2.5,2026-01-31\n".repeat(5000));
        Main.run(List.of("load", large.toString(), "--db", db), quiet);
        Path parquet = folder.resolve("copy.parquet");
        try (OutputStream out = Files.newOutputStream(parquet)) {
            Main.run(
                    List.of("query", "large(N, T, D, Day)", "--format", "parquet", "--db", db),
                    new Terminal(System.in, out, System.err, false, Map.of()));
        }
        Main.run(List.of("load", parquet.toString(), "--db", db), quiet);
        Main.run(
                List.of(
                        "rules",
                        "put",
                        "paths",
                        Files.writeString(
                                        folder.resolve("paths.dl"),
                                        "path(X, Y) :- edge(X, Y) ; path(X, Z), edge(Z, Y).")
                                .toString(),
                        "--db",
                        db),
                quiet);
        Main.run(List.of("query", "path(1, Y), large(Y, _, _, _)", "--db", db), quiet);
        try (Stream<Path> made = Files.walk(folder)) {
            made.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
        }
    }
}
