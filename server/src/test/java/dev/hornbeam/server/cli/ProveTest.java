package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.server.http.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProveTest {
    @TempDir
    Path folder;

    private Cli run(String command, String program, Object... more) throws IOException {
        return Cli.run(Stream.concat(
                        Stream.of(command, Files.writeString(folder.resolve("p.pl"), program)), Arrays.stream(more))
                .toArray());
    }

    @Test
    void printsAnswersTheTreeAndHowItEnded() throws IOException {
        Files.writeString(folder.resolve("bit.csv"), "b\n0\n");
        assertThat(run("prove", "one([X]) :- bit(X).", "-q", "one(L)", "--facts", folder, "--tree", "text", "--check")
                        .ok())
                .isEqualTo("""
     L = [0]
     ?- one(L).
       (1) {L/[X_1]}  one([X_1]) :- bit(X_1).
         (bit 1) {X_1/0}  one([0]).
           □ L = [0]
     % the search finished after 2 steps; 1 answer; 1 refutation checked
     """);
        assertThat(Json.MAPPER
                        .readTree(
                                run("prove", "p(a). ?- p(X).", "--tree", "json").ok())
                        .at("/nodes/1/unifier")
                        .asText())
                .isEqualTo("{X/a}");
        assertThat(run("prove", "p('\"'). ?- p(X).", "--tree", "dot").ok())
                .startsWith("digraph")
                .contains("n0 -> n1 [label=\"(1) {X/'\\\"'}\"]");
    }

    @Test
    void aSearchThatIsCutOffSaysSo() throws IOException {
        Cli run = run("prove", "p :- p. ?- p.", "--max-steps", "50");
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.out()).contains("cut off after 50 steps", "--max-steps");
    }

    @Test
    void algorithmCFindsTwoOfTheCounterexamplesFourAnswers() throws IOException {
        Cli run = run(
                "prove",
                "up(a, a). flat(a, b). down(b, c). down(c, d). down(d, e). sg(X, Y) :- flat(X, Y) ; up(X, A), sg(A, B), down(B, Y).",
                "-q",
                "sg(a, Y)",
                "--method",
                "goal-termination");
        assertThat(run.ok()).startsWith("Y = b\nY = c\n%").contains("history comparison");
        assertThat(run.err()).contains("answers may be missing");
    }

    @Test
    void whatIsNoHornClauseIsPlaced() throws IOException {
        assertThat(run("prove", "p(X) :- X < 1.", "-q", "p(0)").failure(1)).contains("p.pl:1:9", "hornbeam run");
    }

    @Test
    void guardShowsTheLoop() throws IOException {
        assertThat(run("guard", "s([X|Y]) :- s(Y).").ok()).endsWith("GC3 passes\nthe program is guarded\n");
        Cli run = run("guard", "p(f(X)) :- q(X). q(X) :- p(f(X)).");
        assertThat(run.status()).isOne();
        assertThat(run.out())
                .startsWith("GC1 passes\nGC2 fails at clause 1")
                .contains("p(f(X))\n  -> q(X)\n  -> p(f(X))");
    }
}
