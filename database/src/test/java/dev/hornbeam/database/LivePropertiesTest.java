package dev.hornbeam.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds kept relations and watches to the naive evaluator, after every commit. */
@Tag("slow")
class LivePropertiesTest {
    private static final Pattern TABLE_FACT = Pattern.compile("(e[0-9])\\((.*)\\)\\.");

    @TempDir
    Path folder;

    @Test
    void randomProgramsUnderRandomCommits() {
        long[] totals = new long[4];
        RandomPrograms.seeds(120).forEach(seed -> {
            LiveModel model = run(subjectOf(seed), seed, 15);
            totals[0] += model.reads;
            totals[1] += model.keptReads;
            totals[2] += model.updates;
            totals[3] += model.events;
        });
        assertThat(totals[1]).as("reads of kept rows").isGreaterThan(totals[0] / 3);
        assertThat(totals[2]).as("groups that were updated in place").isGreaterThan(totals[0] / 10);
        assertThat(totals[3]).as("events").isGreaterThan(totals[0] / 20);
    }

    /** Chance seldom writes long recursions, or data with room for long cycles. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), e(Z, Y). q(X, count(Y)) :- p(X, Y).",
                "p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), p(Z, Y), not n(Z). q(X, Y) :- n(X), n(Y), not p(X, Y).",
                "p(X, Y) :- n(X), e(X, Y). p(X, Y) :- q(X, Z), e(Z, Y). q(X, Y) :- p(X, Z), e(Y, Z). q(X, X) :- p(_, X), n(X).",
                "p(X, 0) :- n(X). p(Y, D) :- p(X, C), e(X, Y), D = C + 1, D < 6. q(X, min(D)) :- p(X, D).",
                "p(X, min(D)) :- n(X), D = 0. p(Y, min(D)) :- p(X, C), e(X, Y), D = C + 1. q(D, sum(X)) :- p(X, D).",
                ":- acyclic p/2. p(X, Y) :- e(X, Y), X < Y, not p(Y, _). q(count(X), avg(Y)) :- p(X, Y).",
                "above(X, L) :- e(X, Y), Y > L. p(X, L) :- n(L), e(X, _), not above(X, L). q(X, count_distinct(L)) :- p(X, L).",
                "p(X, N) :- e(X, Y), between(1, Y, N), not n(N). q(N, max_by(X, X)) :- p(X, N).",
                "p(X, K) :- e(X, Y), (n(Y) -> K = 1 ; K = 0). q(sum(K), count(X)) :- p(X, K).",
            })
    void recursionsOnLargerData(String rules) {
        List<String> sentences = List.of(rules.split("(?<=\\.) "));
        LiveModel.Subject subject = new LiveModel.Subject(
                sentences,
                List.of("p(A, B)", "q(A, B)", "p(1, B)", "p(A, 2)", "q(3, B), not n(B)"),
                Map.of("e", 2, "n", 1),
                9,
                false);
        assertThat(RandomPrograms.seeds(3)
                        .map(seed -> run(subject, seed, 50).keptReads)
                        .sum())
                .isPositive();
    }

    private LiveModel run(LiveModel.Subject subject, long seed, int steps) {
        boolean restarts = seed % 4 == 0;
        Path own = folder.resolve("db" + seed);
        try (LiveModel model = new LiveModel(
                subject,
                seed,
                () -> restarts ? Database.open(own, Settings.standard()) : Database.inMemory(Settings.standard()))) {
            IntStream.range(0, steps).forEach(step -> model.step(restarts));
            return model;
        } catch (RuntimeException | AssertionError failure) {
            throw new AssertionError("seed " + seed + ": " + failure.getMessage(), failure);
        }
    }

    /** The program's base facts become tables, but for a few that stay beside them. */
    private static LiveModel.Subject subjectOf(long seed) {
        String text = RandomPrograms.valid(
                        seed, seed % 3 == 0 ? RandomPrograms.Dialect.HORN : RandomPrograms.Dialect.FULL)
                .text();
        List<String> rules = new ArrayList<>();
        List<String> queries = new ArrayList<>();
        Map<String, Integer> tables = new TreeMap<>();
        for (String line : text.lines().toList()) {
            Matcher fact = TABLE_FACT.matcher(line);
            if (line.startsWith("?- ")) {
                queries.add(line.substring("?- ".length(), line.length() - 1));
            } else if (!fact.matches()
                    || (tables.put(fact.group(1), fact.group(2).split(",", -1).length) == null && seed % 5 == 0)) {
                rules.add(line);
            }
        }
        CheckedProgram program = Programs.check(text);
        Modes modes = new Modes(program.normalised(), null);
        program.relations().stream()
                .filter(relation -> relation.hasRules() && modes.isSelfSufficient(relation.predicate()))
                .map(relation -> relation.name()
                        + (relation.columns().isEmpty()
                                ? ""
                                : List.of("(A)", "(A, B)", "(A, B, C)")
                                        .get(relation.columns().size() - 1)))
                .forEach(queries::add);
        return new LiveModel.Subject(rules, queries, tables, 4, text.contains("null)") || text.contains("null,"));
    }
}
