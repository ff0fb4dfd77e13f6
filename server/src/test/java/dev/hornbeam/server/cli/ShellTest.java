package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.QueryOptions;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellTest {
    @TempDir
    Path folder;

    @Test
    void bothLanguagesOverManyLines() {
        assertThat(Cli.run(Map.of(), """
     -- a comment
     CREATE TABLE e (a TEXT,
                     b TEXT);
     BEGIN;
     INSERT INTO e VALUES ('x', 'y;
     '), ('w', 'x');
     t(X, Y) :- e(X, Y) ;   % goes on.
                t(X, Z), t(Z, Y).
     COMMIT;
     start(w).
     start(_S), t(_S, Y), Y != x.
     ?- t(x, w).
     \\tables
     why start(w).
     SELECT count(*) AS n FROM e""", "shell", "--db", folder).ok())
                .contains("Y\n\"y;\n\"\nanswer\nfalse\ne(a, b)\nstart(w)  % stored\nn\n2\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTransactionSeesItsWritesAndSqlSeesTheTypedRules(boolean isServed) {
        try (TestServer server = isServed ? new TestServer("--db", folder) : null) {
            assertThat(Cli.run(Map.of(), """
     CREATE TABLE e (a TEXT, b TEXT);
     t(X, Y) :- e(X, Y) ; t(X, Z), t(Z, Y).
     BEGIN;
     INSERT INTO e VALUES ('a', 'b'), ('b', 'c');
     SET statement_timeout = 60000;
     SAVEPOINT s;
     DELETE FROM e;
     ROLLBACK TO s;
     RELEASE s;
     t(a, c).
     t(c, a).
     INSERT INTO e SELECT y, x FROM t WHERE x = 'a' AND y = 'c';
     SELECT count(*) AS during FROM t;
     ROLLBACK;
     SELECT count(*) AS after FROM t;
     SHOW statement_timeout;
     """, "shell", "--db", folder).ok())
                    .containsSubsequence(
                            "answer\ntrue\n", "answer\nfalse\n", "during\n9\n", "after\n0\n", "statement_timeout\n");
            assertThat(Cli.run(Map.of(), "BEGIN; INSERT INTO e VALUES ('a', 'b');", "shell", "--db", folder)
                            .failure(1))
                    .contains("rolled back");
            assertThat(Cli.run("query", "e(X, Y)", "--db", folder).rows()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void viewsAndWhatTheTransactionHasDefinedAreAskedAndNotAddedTo(boolean isServed) {
        try (TestServer server = isServed ? new TestServer("--db", folder) : null) {
            assertThat(Cli.run(Map.of(), """
     CREATE VIEW seen AS SELECT 1 AS a;
     seen(7).
     BEGIN;
     CREATE TABLE fresh (a INT);
     CREATE RULES r AS $$ copied(X) :- fresh(X). $$;
     copied(7).
     \\tables
     ROLLBACK;
     """, "shell", "--db", folder).ok())
                    .containsSubsequence("answer\nfalse\n", "answer\nfalse\n", "fresh(a)", "seen(a)");
        }
    }

    @Test
    void aFactIsAddedWhereItCannotBeAQuestion() {
        assertThat(Cli.run(Map.of(), """
     :- dynamic n/1.
     n(Y) :- n(X), X < 2, Y = X + 1.
     n(0).
     n(7).
     m(X) :- n(X).
     m(9) :- true.
     m(X).
     """, "shell", "--db", folder, "--sort").ok())
                .isEqualTo("X\n0\n1\n2\n7\n9\n");
    }

    @Test
    void aScriptStopsAtItsFirstError() {
        Cli run = Cli.run(Map.of(), "p(X) :- q(X).\n?- X = 1.\n", "shell", "--db", folder);
        assertThat(run.failure(1)).contains("<input 1>:1:9");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void tabCompletesControlCCancelsAndTheArrowRecalls() throws Exception {
        try (TestServer server = new TestServer();
                java.io.PipedOutputStream keys = new java.io.PipedOutputStream();
                org.jline.terminal.Terminal screen = new org.jline.terminal.impl.ExternalTerminal(
                        "test", "xterm", new java.io.PipedInputStream(keys), OutputStream.nullOutputStream(), UTF_8)) {
            screen.setSize(new org.jline.terminal.Size(100, 30));
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            Terminal terminal =
                    new Terminal(InputStream.nullInputStream(), out, new PrintStream(out, true, UTF_8), true, Map.of());
            Backend backend = new LocalBackend(server.database());
            Prompt prompt = new Prompt(
                    new Shell(backend, new OutputOptions(), QueryOptions.DEFAULT, terminal),
                    backend,
                    terminal,
                    screen,
                    folder.resolve("history"));
            CompletableFuture<?> session =
                    CompletableFuture.runAsync(() -> assertDoesNotThrow(prompt::run), task -> new Thread(task).start());
            keys.write("n(0). n(Y) :- n(X), X < 3000, Y = X + 1.\nn(A), n(B), n(C), n(D),\nA + B + C + D < 0.\n"
                    .getBytes(UTF_8));
            keys.flush();
            Eventually.holds(
                    "it runs",
                    () -> server.database().jobs().running().stream()
                            .anyMatch(job -> job.text().contains("A + B")));
            screen.raise(org.jline.terminal.Terminal.Signal.INT);
            Eventually.holds("it is cancelled", () -> out.toString(UTF_8).contains("cancelled"));
            keys.write("team_s\t(ada, N).\n\033OA\n\\quit\n".getBytes(UTF_8));
            keys.flush();
            session.join();
            assertThat(out.toString(UTF_8)).containsPattern("(?s)(7\n\\(1 row\\)\n[0-9.]+ s\n.*){2}");
            assertThat(folder.resolve("history")).content().contains("team_size(ada, N).");
        }
    }
}
