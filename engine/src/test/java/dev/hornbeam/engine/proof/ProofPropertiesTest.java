package dev.hornbeam.engine.proof;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ProofPropertiesTest {
    private static final Facts NO_TABLES = Facts.of(Map.of(), new Dictionary(Memory.UNCOUNTED));

    private final Set<Derivation.Kind> kinds = EnumSet.noneOf(Derivation.Kind.class);
    private int alterations;
    private int heightsCompared;

    @ParameterizedTest
    @EnumSource
    void everyAnswerHasAProofThatTheCheckerAcceptsAndNoOtherGoalHas(RandomPrograms.Dialect dialect) {
        RandomPrograms.seeds(500).forEach(seed -> {
            String text = RandomPrograms.valid(seed, dialect).text();
            try {
                check(
                        Programs.check(text),
                        dialect == RandomPrograms.Dialect.HORN && !text.contains("G"),
                        new Random(seed));
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError("seed " + seed + "\n" + text, failure);
            }
        });
        assertThat(kinds)
                .contains(
                        Derivation.Kind.ROW,
                        Derivation.Kind.RULE,
                        dialect == RandomPrograms.Dialect.FULL ? Derivation.Kind.AGGREGATE : Derivation.Kind.RULE);
        assertThat(alterations).isGreaterThan(1000);
        if (dialect == RandomPrograms.Dialect.HORN) {
            assertThat(heightsCompared).isPositive();
        }
    }

    /** The memory is that of the facts and their derivations, so it counts the search's work. */
    @ParameterizedTest
    @ValueSource(strings = {"p(X, Z), p(Z, Y)", "p(Z, Y), p(X, Z), X != Y", "p(Y, X) ; p(X, Z), p(Z, Y)"})
    void aDoublyRecursiveChainIsNotSplitInEveryWay(String body) {
        int length = 250;
        CheckedProgram program = Programs.check(IntStream.range(0, length)
                        .mapToObj(i -> "e(" + i + ", " + (i + 1) + ").")
                        .collect(Collectors.joining(" "))
                + " p(X, Y) :- e(X, Y) ; " + body + ". ?- p(0, " + length + ").");
        Outline proof = Why.of(
                program,
                program.queries().get(0),
                NO_TABLES,
                new Budget(new Limits(Duration.ZERO, 160 << 20, Limits.DEFAULT_ROUNDS)));
        assertThat(proof.holds()).isTrue();
        assertThat(proof.steps()).hasSizeBetween(3 * length - 1, 4 * length);
    }

    private void check(CheckedProgram program, boolean plain, Random random) {
        ProofChecker checker = new ProofChecker(program, NaiveEvaluator.model(program));
        Budget budget = new Budget(Limits.standard());
        Model model = new Model(program, new Lookups(program, NO_TABLES, budget));
        Map<Fact, Integer> leastHeights = plain ? leastHeights(program, checker) : Map.of();
        for (Query query : program.queries()) {
            Set<List<Value>> answers = checker.rows().apply(query.predicate());
            Outline outline = Why.of(program, query, NO_TABLES, budget);
            assertThat(outline.holds()).isEqualTo(!answers.isEmpty());
            assertThat(outline.holds() || outline.steps().size() > 1)
                    .as("it gives a reason")
                    .isTrue();
            for (List<Value> answer : answers) {
                Fact root = new Fact(query.predicate(), answer);
                Map<Fact, Derivation> proof = ProofSearch.prove(root, model, Splits.ANY_HEIGHT, budget);
                assertThat(checker.accepts(root, ProofSearch.prove(root, model, 1, budget)))
                        .as("%s, from few splits", root)
                        .isTrue();
                assertThat(checker.accepts(root, proof))
                        .as("%s: %s", root, proof)
                        .isTrue();
                assertThat(plain ? height(root, proof) : null).isEqualTo(leastHeights.get(root));
                heightsCompared += plain ? 1 : 0;
                proof.values().forEach(derivation -> kinds.add(derivation.kind()));
                for (Map<Fact, Derivation> altered : altered(proof, checker, random)) {
                    assertThat(checker.accepts(root, altered)).as("%s", altered).isFalse();
                    alterations++;
                }
            }
        }
    }

    /** Without one step; with a derived fact passed off as stored; with a false conclusion; with an aggregate cut short; and circular. */
    private static List<Map<Fact, Derivation>> altered(
            Map<Fact, Derivation> proof, ProofChecker checker, Random random) {
        Fact fact = List.copyOf(proof.keySet()).get(random.nextInt(proof.size()));
        Derivation derivation = proof.get(fact);
        List<Map<Fact, Derivation>> altered = new ArrayList<>();
        Consumer<Consumer<Map<Fact, Derivation>>> alter = change -> {
            altered.add(new HashMap<>(proof));
            change.accept(altered.get(altered.size() - 1));
        };
        alter.accept(copy -> copy.remove(fact));
        if (derivation.kind() != Derivation.Kind.ROW) {
            alter.accept(copy -> copy.put(fact, Derivation.ROW));
        }
        if (!fact.values().isEmpty()) {
            alter.accept(copy -> copy.put(
                    new Fact(fact.predicate(), Collections.nCopies(fact.values().size(), Value.of("other"))),
                    derivation));
        }
        List<Derivation.Use> uses = derivation.uses();
        if (uses.size() > 1
                && uses.stream().map(Derivation.Use::clause).distinct().count() == 1
                && !uses.get(0).clause().aggregates().isEmpty()) {
            alter.accept(copy -> copy.put(fact, new Derivation(derivation.kind(), uses.subList(1, uses.size()))));
        }
        checker.program().clauses().stream()
                .filter(clause -> clause.predicate().equals(fact.predicate())
                        && !checker.program().normalised().coinductive().contains(fact.predicate()))
                .flatMap(clause -> clause.branches().stream()
                        .flatMap(body -> checker.solutions(body, Map.of())
                                .map(binding -> new Derivation.Use(clause, body, binding))))
                .filter(use -> use.premises().contains(fact))
                .limit(1)
                .forEach(circular ->
                        alter.accept(copy -> copy.put(fact, new Derivation(Derivation.Kind.RULE, List.of(circular)))));
        return altered;
    }

    private static int height(Fact fact, Map<Fact, Derivation> proof) {
        Derivation derivation = proof.get(fact);
        return derivation.kind() == Derivation.Kind.ROW
                ? 0
                : 1
                        + derivation.premises().stream()
                                .mapToInt(premise -> height(premise, proof))
                                .max()
                                .orElse(0);
    }

    /** The round in which applying every rule to every row first gives each fact. */
    private static Map<Fact, Integer> leastHeights(CheckedProgram program, ProofChecker checker) {
        Map<Fact, Integer> heights = new HashMap<>();
        program.relations()
                .forEach(relation ->
                        relation.facts().forEach(row -> heights.put(new Fact(relation.predicate(), row), 0)));
        List<Derivation.Use> uses = program.clauses().stream()
                .flatMap(clause -> clause.branches().stream()
                        .flatMap(body -> checker.solutions(body, Map.of())
                                .map(binding -> new Derivation.Use(clause, body, binding))))
                .toList();
        for (int round = 1, before = -1; before != heights.size(); round++) {
            before = heights.size();
            Set<Fact> known = Set.copyOf(heights.keySet());
            for (Derivation.Use use : uses) {
                if (known.containsAll(use.premises())) {
                    heights.putIfAbsent(Fact.of(use.clause().head(), use.binding()), round);
                }
            }
        }
        return heights;
    }
}
