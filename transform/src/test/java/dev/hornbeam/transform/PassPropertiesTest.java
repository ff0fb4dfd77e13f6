package dev.hornbeam.transform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.testing.RandomPrograms.Dialect;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds each pass to the naive evaluator, and the whole pipeline to the normal form that it promises. */
@Tag("slow")
class PassPropertiesTest {
    @ParameterizedTest
    @EnumSource
    void eachPassKeepsTheAnswers(Dialect dialect) {
        Map<String, Integer> changes = new TreeMap<>();
        RandomPrograms.seeds(800).forEach(seed -> {
            String text = RandomPrograms.valid(seed, dialect).text();
            CheckedProgram checked = Programs.check(text);
            assertThat(NaiveEvaluator.goalRows(checked.normalised(), checked))
                    .as("normalise, seed %d:%n%s", seed, text)
                    .isEqualTo(NaiveEvaluator.answers(checked));
            List<NormalForm.Step> steps =
                    new NormalForm(checked, seed % 4 == 0 ? Set.of(Pass.LINEARISE) : Set.of()).steps();
            List<Set<List<Value>>> expected =
                    NaiveEvaluator.goalRows(steps.get(0).program(), checked);
            for (int i = 1; i < steps.size(); i++) {
                Program after = steps.get(i).program();
                // The judge tries every value for a continuation's arguments, so it cannot follow a huge one.
                if (!after.toString().equals(steps.get(i - 1).program().toString()) && isSmall(after, checked)) {
                    changes.merge(steps.get(i).name(), 1, Integer::sum);
                    assertThat(NaiveEvaluator.goalRows(after, checked))
                            .as("%s, seed %d:%n%s%n%n%s", steps.get(i).name(), seed, text, after)
                            .isEqualTo(expected);
                }
            }
        });
        assertThat(changes)
                .as("how often each pass had something to do")
                .hasSize(Pass.values().length)
                .allSatisfy((pass, count) -> assertThat(count).isGreaterThan(10));
    }

    /** Conditions on the ends, the middle and a shared argument, in any mix, some of which forbid the rewrite. */
    @Test
    void linearisingKeepsTheAnswersUnderAnyConditions() {
        List<String> terms = List.of("X", "Z", "Y", "T", "A", "A", "1");
        long linearised = RandomPrograms.seeds(1500)
                .filter(seed -> {
                    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
                    StringBuilder text = new StringBuilder();
                    for (int i = 0; i < 14; i++) {
                        text.append("e(%d, %d, %d). f(%d, %d). "
                                .formatted(random.ints(5, 0, 6).boxed().toArray())
                                .replaceFirst("\\d", String.valueOf(i / 10)));
                    }
                    String rule = "p(T, X, Y) :- p(T, X, Z), p(T, Z, Y)";
                    for (int i = random.nextInt(4); i > 0; i--) {
                        rule += ", f(" + terms.get(random.nextInt(terms.size())) + ", "
                                + terms.get(random.nextInt(terms.size())) + ")";
                    }
                    text.append(seed % 3 == 0 ? rule.replace("T", "0") : rule)
                            .append(". p(T, X, Y) :- e(T, X, Y). ?- p(T, X, Y).");
                    CheckedProgram checked = Programs.check(text.toString());
                    Program after =
                            new NormalForm(checked, Set.of()).steps().get(1).program();
                    assertThat(NaiveEvaluator.goalRows(after, checked))
                            .as("seed %d:%n%s", seed, text)
                            .isEqualTo(NaiveEvaluator.answers(checked));
                    return after.toString().contains("p_step");
                })
                .count();
        assertThat(linearised)
                .isBetween(
                        RandomPrograms.seeds(1500).count() / 3,
                        RandomPrograms.seeds(1500).count() * 9 / 10);
    }

    private static boolean isSmall(Program program, CheckedProgram checked) {
        boolean inventsValues = checked.normalised().rules().stream()
                .anyMatch(rule -> rule.computes() || !rule.aggregates().isEmpty());
        boolean continues = program.definitions().keySet().stream().anyMatch(Predicate.Continuation.class::isInstance);
        return !(inventsValues && continues)
                && program.rules().size() <= 40
                && program.rules().stream()
                        .allMatch(rule -> rule.predicate().arity() <= 4
                                && Set.copyOf(rule.occurrences()).size() <= 6
                                && rule.body().size() <= 7);
    }

    @Test
    void hornProgramsReachTheNormalForm() {
        long reached = RandomPrograms.seeds(3000)
                .filter(seed -> {
                    CheckedProgram checked = Programs.check(
                            RandomPrograms.valid(seed, Dialect.HORN).text());
                    Modes modes = new Modes(checked.normalised(), null);
                    NormalForm form = new NormalForm(checked, Set.of());
                    boolean needsCaller = !checked.normalised().definitions().keySet().stream()
                            .allMatch(modes::isSelfSufficient);
                    if (needsCaller
                            || form.passedOver().stream()
                                    .anyMatch(note -> note.reason().contains("budget"))) {
                        return false;
                    }
                    for (NormalForm.Step step : form.steps()) {
                        Program program = step.program();
                        if (step.name().equals(Pass.TAUTOLOGIES.id())) {
                            assertAcyclic(program, rule -> rule.positiveAtoms().size() == 1, seed);
                        } else if (step.name().equals(Pass.LEFT_RECURSION.id())) {
                            assertAcyclic(program, rule -> true, seed);
                        }
                    }
                    for (Rule rule :
                            form.steps().get(form.steps().size() - 1).program().rules()) {
                        assertThat(rule.body()).as("seed %d", seed).doesNotContain(rule.head());
                        assertThat(rule.body().get(0))
                                .as("seed %d: %s", seed, rule)
                                .isInstanceOfSatisfying(
                                        Atom.class,
                                        first -> assertThat(first.predicate()).isInstanceOf(Stored.class));
                    }
                    return true;
                })
                .count();
        assertThat(reached).isGreaterThan(RandomPrograms.seeds(3000).count() * 8 / 10);
    }

    private static void assertAcyclic(Program program, Function<Rule, Boolean> counts, long seed) {
        Function<Predicate, List<Predicate>> leading = predicate -> program.rulesOf(predicate).stream()
                .filter(counts::apply)
                .flatMap(rule -> rule.leadingAtom().stream())
                .map(Atom::predicate)
                .toList();
        for (Set<Predicate> component : Components.of(program.definitions().keySet(), leading)) {
            Predicate member = component.iterator().next();
            assertThat(component).as("seed %d:%n%s", seed, program).hasSize(1);
            assertThat(leading.apply(member)).as("seed %d:%n%s", seed, program).doesNotContain(member);
        }
    }
}
