package dev.hornbeam.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WhyTest {
    @TempDir
    Path folder;

    private String why(String rules, String fact, String... more) throws IOException {
        List<Object> arguments =
                new ArrayList<>(List.of("why", fact, "--rules", Files.writeString(folder.resolve("r.dl"), rules)));
        arguments.addAll(List.of(more));
        return Cli.run(arguments.toArray()).ok().replace(folder + File.separator, "");
    }

    @Test
    void aProofIsLowestAndThenShortest() throws IOException {
        assertThat(why("""
     e(a, p). e(p, q). e(q, r). e(r, z). e(a, x). e(x, y). e(y, z).
     t(X, Y) :- e(X, Y).
     t(X, Y) :- t(X, Z), t(Z, Y).""", "t(a, z)")
                        .lines()
                        .filter(line -> line.contains("stored"))
                        .map(line -> line.replaceAll(".*(e\\(.*\\)).*", "$1")))
                .containsExactly("e(a, x)", "e(x, y)", "e(y, z)");
    }

    @Test
    void eachAlternativeIsShownAsARule() throws IOException {
        assertThat(why("p(a). q(a). g(X, R) :- p(X), (q(X) -> R = one ; R = two).", "g(a, two)"))
                .containsSubsequence(
                        "g(X, R) :- p(X), q(X), R = one  % tried", "g(X, R) :- p(X), not q(X), R = two  % tried");
    }

    @Test
    void aJoinThatFailsOnANullSaysSo() throws IOException {
        assertThat(why("b(a, null). o(d). q(X) :- b(X, M), o(M).", "q(a)"))
                .contains("b(a, null) holds, but its null joins with nothing");
    }

    @Test
    void theRulesOfABuiltInAreNotShown() throws IOException {
        String rules = "n(N) :- between(1, 3, N).";
        assertThat(why(rules, "n(2)")).contains("between(1, 3, 2)  % holds").doesNotContain("built in");
        assertThat(why(rules, "n(5)")).contains("between(1, 3, 5)  % fails").doesNotContain("built in");
    }

    @Test
    void negationAggregatesAndASharedStep() throws IOException {
        assertThat(why("""
     e(a, 1). e(a, 2). shut(b).
     open(X) :- e(X, 1), not shut(X).
     n(X, sum(K)) :- open(X), e(X, K).""", "n(a, 3)")).isEqualTo("""
     n(a, 3)  % aggregated by r.dl:3
     ├─ open(a)  % by r.dl:2 (#1)
     │  ├─ e(a, 1)  % stored
     │  └─ not shut(a)  % holds
     ├─ e(a, 1)  % stored
     ├─ open(a)  % shown at #1
     └─ e(a, 2)  % stored

     r.dl:3  n(X, sum(K)) :- open(X), e(X, K).
     r.dl:2  open(X) :- e(X, 1), not shut(X).
     """);
    }

    @Test
    void aCoinductiveProofHasABackEdge() throws IOException {
        String rules = ":- coinductive loops/1. e(a, '\"b'). e('\"b', a). loops(X) :- e(X, Y), loops(Y).";
        assertThat(why(rules, "loops(a)")).contains("loops(a)  % assumed, as it is being shown at #1");
        assertThat(why(rules, "loops(a)", "--format", "dot"))
                .startsWith("digraph")
                .contains("-> s0;", "loops('\\\"b')");
    }

    @Test
    void aFalseFactShowsWhereEachRuleStops() throws IOException {
        String rules = """
     in(ann, ops). in(ann, dev). shared(plan, dev). left(ann).
     active(P) :- in(P, _), not left(P).
     opens(P, F) :- shared(F, G), in(P, G), active(P).
     groups(P, count(G)) :- in(P, G).""";
        assertThat(why(rules, "opens(ann, plan)")).isEqualTo("""
     opens(ann, plan)  % fails
     └─ opens(P, F) :- shared(F, G), in(P, G), active(P)  % tried r.dl:3
        ├─ shared(plan, dev)  % holds
        ├─ in(ann, dev)  % holds
        └─ active(ann)  % fails
           └─ active(P) :- in(P, _), not left(P)  % tried r.dl:2
              └─ not left(ann)  % fails
                 └─ left(ann)  % holds
     """);
        assertThat(why(rules, "groups(ann, 5)")).contains("groups(ann, 2)  % holds instead");
    }

    @Test
    void aFactThatBlocksAnotherComesWithItsProof() throws IOException {
        String rules = """
     allow(ann, plan). in(ann, temps). deny(temps, plan, 2026).
     denied(P, F, Since) :- in(P, G), deny(G, F, Since).
     opens(P, F) :- allow(P, F), not denied(P, F, _).""";
        assertThat(why(rules, "opens(ann, plan)")).endsWith("""
        └─ not denied(ann, plan, _)  % fails
           └─ denied(ann, plan, 2026)  % by r.dl:2
              ├─ in(ann, temps)  % stored
              └─ deny(temps, plan, 2026)  % stored

     r.dl:2  denied(P, F, Since) :- in(P, G), deny(G, F, Since).
     """);
    }

    @ParameterizedTest
    @ValueSource(strings = {"t(X, Z), e(Z, Y)", "e(X, Z), t(Z, Y)"})
    @Tag("slow")
    void aProofAHundredThousandStepsDeepPrints(String body) throws IOException {
        Files.write(
                folder.resolve("e.csv"),
                IntStream.range(0, 100_000).mapToObj(i -> i + "," + (i + 1)).toList());
        String proof = why("t(X, Y) :- e(X, Y) ; " + body + ".", "t(0, 100000)", "--facts", folder.toString());
        assertThat(proof.lines().filter(line -> line.endsWith("stored")).count())
                .isEqualTo(100_000);
        assertThat(proof.contains("[100000] e(")).isTrue();
    }

    /** Searching backwards from each node between the two ends would pass the memory budget. */
    @Test
    void aDoublyRecursiveProofStaysClearOfWhatItsStartCannotReach() throws IOException {
        Stream<String> chain = IntStream.range(0, 30).mapToObj(i -> i + "," + (i + 1));
        Files.write(
                folder.resolve("e.csv"),
                Stream.concat(chain, IntStream.range(100, 20_000).mapToObj(i -> i + "," + (i == 100 ? 1 : i - 1)))
                        .toList());
        assertThat(why(
                                "t(X, Y) :- e(X, Y) ; t(X, Z), t(Z, Y).",
                                "t(0, 30)",
                                "--facts",
                                folder.toString(),
                                "--query-memory",
                                "8m")
                        .lines()
                        .filter(line -> line.endsWith("stored")))
                .hasSize(30);
    }

    @Test
    void aServerAnswersInEachFormat() {
        try (TestServer server = new TestServer()) {
            JsonNode proof = server.http()
                    .send("POST", "/v1/why", "{\"fact\": \"reports_to($p, ada)\", \"params\": {\"p\": \"bo\"}}")
                    .ok()
                    .json();
            assertThat(proof.get("holds").asBoolean()).isTrue();
            assertThat(proof.at("/steps/0/source").asText()
                            + proof.at("/steps/1/text").asText())
                    .isEqualTo("demoemployee(bo, platform, ada)");
            assertThat(server.http()
                            .send("POST", "/v1/why?format=dot", "reach(oslo, bodo)")
                            .ok()
                            .body())
                    .startsWith("digraph");
            assertThat(Cli.run("why", "reach(tromso, oslo)", "--db", server.url())
                            .ok())
                    .contains("road(tromso, oslo, _)  % fails");
        }
    }
}
