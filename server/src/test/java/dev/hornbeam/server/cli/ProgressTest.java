package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.command.run.Invocation;
import dev.hornbeam.command.run.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgressTest {
    private static final String ENDLESS = "n(0).\nn(Y) :- n(X), Y = X + 1.\n";

    @TempDir
    Path folder;

    private Path rules(String text) throws IOException {
        return Files.writeString(folder.resolve("r.dl"), text);
    }

    @Test
    void analysisGivesEachRulesRows() throws IOException {
        Path rules = rules("e(1, 2). e(2, 3). e(3, 4).\nt(X, Y, 0) :- e(X, Y).\nt(X, Y, 1) :- t(X, Z, _), e(Z, Y).\n");
        try (TestServer server = new TestServer()) {
            for (String place : List.of("--facts=" + folder, "--db=" + server.url())) {
                assertThat(Cli.run(
                                        "explain",
                                        "--analyze",
                                        "t(X, Y, K)",
                                        "--rules",
                                        rules,
                                        "--strategy",
                                        "bottom-up",
                                        place)
                                .ok())
                        .containsPattern(" 3 +0  t\\(X, Y, 0\\) :- e\\(X, Y\\)  % .*r.dl:2")
                        .containsPattern(" 3 +0  t\\(X, Y, 1\\) :- .*r.dl:3")
                        .contains("strategy", "6 answers in");
            }
        }
    }

    @Test
    void analysisCountsTheBindingsOfAnAggregateApartFromItsRows() throws IOException {
        Path rules = rules("n(X) :- between(1, 50, X).\nbelow(X, count(Y)) :- n(X), n(Y), Y <= X.\n");
        assertThat(Cli.run("explain", "--analyze", "below(X, N)", "--rules", rules)
                        .ok())
                .containsPattern(" 50 +1,275  below");
    }

    @Test
    void analysisOfAQueryThatDoesNotFinishPutsTheRuleToBlameFirst() throws IOException {
        Path rules = rules("n(X) :- between(1, 3000, X).\nslow(A) :- n(A), n(B), n(C), n(D), A + B + C + D < 0.\n");
        assertThat(Cli.run("explain", "--analyze", "slow(A)", "--rules", rules, "--timeout", "2")
                        .ok())
                .containsPattern("rule\n +[0-9.]+ +0 +0  slow\\(A\\)")
                .contains("not finished", "time limit");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTerminalAndTheListOfQueriesShowTheGroupRoundAndRows(boolean inSql) throws IOException {
        try (TestServer server = new TestServer("--max-rounds", 1_000_000_000)) {
            ByteArrayOutputStream screen = new ByteArrayOutputStream();
            Terminal terminal = new Terminal(
                    InputStream.nullInputStream(), screen, new PrintStream(screen, true, UTF_8), true, Map.of());
            List<String> command = inSql
                    ? List.of(
                            "sql",
                            "WITH RECURSIVE n(x) AS (SELECT 0 UNION ALL SELECT x + 1 FROM n) SELECT max(x) FROM n",
                            "--db",
                            server.url())
                    : List.of("query", "n(X), X < 0", "--rules", rules(ENDLESS).toString(), "--db", server.url());
            CompletableFuture<Integer> status =
                    CompletableFuture.supplyAsync(() -> Main.run(command, terminal), task -> new Thread(task).start());
            Eventually.holds(
                    "it shows",
                    () -> screen.toString(UTF_8).matches("(?s).*\rn: round [0-9,]+, [0-9,]+ rows, [0-9.]+ s.*"));
            server.database().jobs().running().forEach(job -> job.budget().cancel());
            assertThat(status.join()).isEqualTo(Invocation.LIMIT_REACHED);
            assertThat(screen.toString(UTF_8)).contains("\r\033[Kerror");
        }
    }
}
