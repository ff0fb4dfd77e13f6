package dev.hornbeam.resolution;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.resolution.SldDerivation.Term;
import dev.hornbeam.resolution.SldDerivation.Transition;
import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The lemmas and theorems of resolution, as properties of seeded random programs. */
@Tag("slow")
class TheoremsTest {
    private static final int PROGRAMS = 400;

    private int cases;

    /** With {@code layered}, a predicate calls only later ones, so every search is finite. */
    private static String program(Random random, boolean layered, boolean existentials) {
        StringBuilder text = new StringBuilder();
        for (int clause = 0; clause < 8; clause++) {
            int predicate = clause / 2;
            String head = atom(random, predicate, List.of("X", "Y"));
            List<String> known = existentials
                    ? List.of("X", "Y", "Z")
                    : Stream.of("X", "Y", "a")
                            .filter(name -> name.equals("a") || head.contains(name))
                            .toList();
            int length = layered && predicate == 3 ? 0 : random.nextInt(3);
            text.append(head)
                    .append(
                            length == 0
                                    ? ""
                                    : Stream.generate(() -> atom(
                                                    random,
                                                    layered
                                                            ? predicate + 1 + random.nextInt(3 - predicate)
                                                            : random.nextInt(4),
                                                    known))
                                            .limit(length)
                                            .collect(joining(", ", " :- ", "")))
                    .append(".\n");
        }
        return text.toString();
    }

    private static String atom(Random random, int predicate, List<String> variables) {
        return "p" + predicate + "(" + term(random, variables, 2) + ", " + term(random, variables, 1) + ")";
    }

    private static String term(Random random, List<String> variables, int depth) {
        int choice = random.nextInt(10);
        return choice < 6
                ? variables.get(random.nextInt(variables.size()))
                : choice < 8 || depth == 0
                        ? (choice == 6 ? "b" : "a")
                        : "f(" + term(random, variables, depth - 1) + ")";
    }

    private static Proving transcribed(String text, Method.Selection selection) {
        return Proving.of(Method.SLD, text, proving -> {
            proving.transcribed = true;
            proving.selection = selection;
        });
    }

    private void forEachProgram(Consumer<String> property) {
        for (int seed = 0; seed < PROGRAMS; seed++) {
            property.accept(program(new Random(seed * 0x9E3779B97F4A7C15L), true, true));
        }
        assertThat(cases).isGreaterThan(PROGRAMS / 4);
    }

    /** The goal's instance, with its variables numbered in order. */
    private static String instance(SldDerivation refutation) {
        List<Transition> steps = refutation.transitions();
        Map<String, Integer> numbers = new HashMap<>();
        return Pattern.compile("\\w+#\\d+")
                .matcher(
                        DerivationChecker.apply(steps.get(steps.size() - 1).to().substitution(), refutation.goal())
                                .toString())
                .replaceAll(variable -> "V" + numbers.computeIfAbsent(variable.group(), unused -> numbers.size()));
    }

    @Test
    void theSelectionRuleChangesNeitherAnswersNorLengths() {
        forEachProgram(program -> {
            List<Proving> runs = Arrays.stream(Method.Selection.values())
                    .map(selection -> transcribed(program + "?- p0(A, B), p1(B, C).", selection))
                    .toList();
            if (!runs.stream().allMatch(Proving::finished)) {
                return;
            }
            List<List<String>> outcomes = runs.stream()
                    .map(run -> run.refutations.stream()
                            .map(refutation -> refutation.transitions().size() + instance(refutation))
                            .sorted()
                            .toList())
                    .toList();
            assertThat(outcomes).as(program).containsOnly(outcomes.get(0));
            cases += outcomes.get(0).size();
        });
    }

    @Test
    void structuralResolutionAndCoalpHaveTheSameGroundAnswers() {
        forEachProgram(program -> {
            for (String goal : List.of("?- p0(a, a).", "?- p0(f(a), b), p1(_, a).")) {
                List<String> expected = Proving.of(Method.SLD, program + goal).answers;
                assertThat(List.of(Method.STRUCTURAL, Method.COALP))
                        .allSatisfy(method -> assertThat(Proving.of(method, program + goal).answers)
                                .as(program + goal)
                                .isEqualTo(expected));
                cases += expected.size();
            }
        });
    }

    @Test
    void lifting() {
        forEachProgram(program -> {
            List<SldDerivation> general = transcribed(program + "?- p0(A, B).", Method.Selection.LEFTMOST).refutations;
            for (SldDerivation special :
                    transcribed(program + "?- p0(f(C), a).", Method.Selection.LEFTMOST).refutations) {
                assertThat(general)
                        .as(program)
                        .anyMatch(lifted -> clauses(lifted).equals(clauses(special))
                                && subsumes(answerOf(lifted), answerOf(special), new HashMap<>()));
                cases++;
            }
        });
    }

    private static List<List<Term>> clauses(SldDerivation derivation) {
        return derivation.transitions().stream().map(Transition::clause).toList();
    }

    private static Term answerOf(SldDerivation refutation) {
        return DerivationChecker.apply(
                        refutation
                                .transitions()
                                .get(refutation.transitions().size() - 1)
                                .to()
                                .substitution(),
                        refutation.goal())
                .get(0);
    }

    private static boolean subsumes(Term general, Term special, Map<String, Term> matcher) {
        return general.isVariable()
                ? matcher.computeIfAbsent(general.name(), unused -> special).equals(special)
                : !special.isVariable()
                        && general.name().equals(special.name())
                        && IntStream.range(0, general.arguments().size())
                                .allMatch(i -> subsumes(
                                        general.arguments().get(i),
                                        special.arguments().get(i),
                                        matcher));
    }

    @Test
    void switching() {
        forEachProgram(text -> {
            HornProgram program = Proving.program(text + "?- p0(A, f(B)), p1(B, A).");
            for (HornClause left : program.written().subList(0, 2)) {
                for (HornClause right : program.written().subList(2, 4)) {
                    Optional<String> resultant = afterTwoSteps(program, List.of(left, right), 0);
                    assertThat(afterTwoSteps(program, List.of(left, right), 1))
                            .as(text)
                            .isEqualTo(resultant);
                    cases += resultant.isPresent() ? 1 : 0;
                }
            }
        });
    }

    /** The resultant after each of the goal's two atoms has been resolved with its clause, beginning with the one at {@code first}. */
    private static Optional<String> afterTwoSteps(HornProgram program, List<HornClause> clauses, int first) {
        Bindings bindings = bindings(true);
        HornClause.Variant goal = program.goal().rename("", bindings);
        Resolution state = new Resolution(
                program,
                goal.body(),
                new ProverSettings(
                        Method.SLD,
                        first == 0 ? Method.Selection.FAIR : Method.Selection.RIGHTMOST,
                        false,
                        Method.History.GLOBAL,
                        1,
                        1,
                        1),
                bindings);
        Resolvent.Goal one = state.resolvent.selected();
        // Taking an atom out for a moment shows the other.
        state.resolvent.replace(one, List.of());
        Resolvent.Goal other = state.resolvent.selected();
        bindings.undoTo(0);
        return state.resolve(one, clauses.get(first), 0) == null
                        || state.resolve(other, clauses.get(1 - first), 1) == null
                ? Optional.empty()
                : Optional.of(TermText.variantKey(
                        Stream.concat(Stream.of(goal.head()), state.openGoals().stream())
                                .toList(),
                        bindings.effort));
    }

    private static Bindings bindings(boolean occursCheck) {
        return new Bindings(occursCheck, new Effort(1_000_000, new Budget(Limits.standard())));
    }

    @Test
    void everyDerivationPassesTheCheckerAndAlteredOnesDoNot() {
        Set<String> conditions = new HashSet<>();
        forEachProgram(program -> {
            List<SldDerivation> refutations =
                    transcribed(program + "?- p0(A, B), p1(B, C).", Method.Selection.FAIR).refutations;
            assertThat(refutations)
                    .as(program)
                    .allMatch(derivation -> DerivationChecker.fault(derivation).isEmpty());
            for (SldDerivation derivation : refutations.stream().limit(2).toList()) {
                assertThat(DerivationChecker.fault(new SldDerivation(
                                derivation.goal(),
                                derivation
                                        .transitions()
                                        .subList(1, derivation.transitions().size()))))
                        .get()
                        .asString()
                        .startsWith("Definition 3.8");
                for (int position = 0; position < derivation.transitions().size(); position++) {
                    for (Transition altered :
                            alterations(derivation.transitions().get(position), derivation)) {
                        List<Transition> steps = new ArrayList<>(derivation.transitions());
                        steps.set(position, altered);
                        conditions.add(DerivationChecker.fault(new SldDerivation(derivation.goal(), steps))
                                .orElseThrow(() -> new AssertionError(program + altered))
                                .replaceAll(":.*", ""));
                    }
                }
                cases++;
            }
        });
        assertThat(conditions).contains("H1", "H2", "H3", "H4", "H5", "Definition 3.4");
    }

    private static List<Transition> alterations(Transition step, SldDerivation whole) {
        Term constant = new Term("c", false, List.of());
        List<Map<String, String>> renamings = new ArrayList<>(List.of(with(step.renaming(), "Other#0", "Other#9999")));
        Stream<String> takenNames = Stream.concat(
                step.from().substitution().keySet().stream(),
                whole.goal().get(0).arguments().stream().map(Term::name));
        takenNames.forEach(taken -> step.renaming().keySet().stream()
                .limit(1)
                .forEach(variable -> renamings.addAll(
                        List.of(with(step.renaming(), variable, taken), with(step.renaming(), variable, variable)))));
        List<Transition> altered = new ArrayList<>();
        renamings.forEach(renaming -> altered.add(
                new Transition(step.from(), step.position(), step.clause(), renaming, step.unifier(), step.to())));
        for (String variable :
                List.of("Other#1", whole.goal().get(0).arguments().get(0).name())) {
            altered.add(new Transition(
                    new SldDerivation.State(
                            with(step.from().substitution(), variable, constant),
                            step.from().request()),
                    step.position(),
                    step.clause(),
                    step.renaming(),
                    step.unifier(),
                    step.to()));
        }
        altered.add(new Transition(
                step.from(),
                step.position(),
                step.clause(),
                step.renaming(),
                with(step.unifier(), "Other#1", constant),
                new SldDerivation.State(
                        with(step.to().substitution(), "Other#1", constant),
                        step.to().request())));
        altered.add(new Transition(
                step.from(),
                step.position(),
                step.clause(),
                step.renaming(),
                step.unifier(),
                new SldDerivation.State(step.to().substitution(), List.of(constant))));
        return altered;
    }

    private static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
        Map<String, V> changed = new HashMap<>(map);
        changed.put(key, value);
        return changed;
    }

    /** Theorem 1: an answer's instance of the goal is proved by rewriting and loops alone, and these bind nothing. */
    @Test
    void aCoStructuralAnswerNeedsNoMoreSubstitution() {
        for (int seed = 0; seed < PROGRAMS; seed++) {
            String text = program(new Random(seed * 0x9E3779B97F4A7C15L), false, false);
            for (String answer : Proving.of(Method.CO_STRUCTURAL, text + "?- p0(A, B).", proving -> {
                        proving.deepening = true;
                        proving.wanted = 4;
                        proving.maxSteps = 300;
                    })
                    .answers) {
                HornProgram program = Proving.program(text + "?- " + answer + ", p0(A, B).");
                Bindings bindings = bindings(false);
                List<Struct> goals = program.goal().rename("", bindings).body();
                goals.subList(0, goals.size() - 1)
                        .forEach(equation -> bindings.unify(equation.arguments.get(0), equation.arguments.get(1)));
                assertThat(IntStream.range(1, 16)
                                .anyMatch(depth ->
                                        rewrites(goals.get(goals.size() - 1), List.of(), depth, program, bindings)))
                        .as(text + answer)
                        .isTrue();
                cases += answer.matches(".*\\b(\\w+) = f\\((f\\()*\\1\\).*") ? 10 : 0;
            }
        }
        assertThat(cases).as("some answers are cyclic").isGreaterThan(100);
    }

    private static boolean rewrites(
            Struct atom, List<Struct> ancestors, int depth, HornProgram program, Bindings bindings) {
        List<Struct> path = Stream.concat(ancestors.stream(), Stream.of(atom)).toList();
        return ancestors.stream().anyMatch(ancestor -> matches(ancestor, atom, bindings.youngest(), bindings))
                || (depth > 0
                        && program.clausesFor(atom).stream().anyMatch(clause -> {
                            long age = bindings.youngest();
                            HornClause.Variant variant = clause.rename("", bindings);
                            return matches(variant.head(), atom, age, bindings)
                                    && variant.body().stream()
                                            .allMatch(premise -> rewrites(premise, path, depth - 1, program, bindings));
                        }));
    }

    private static boolean matches(Struct head, Struct atom, long age, Bindings bindings) {
        int mark = bindings.mark();
        boolean matches = bindings.unify(head, atom) && bindings.onlyMatched(mark, age);
        bindings.undoTo(matches ? bindings.mark() : mark);
        return matches;
    }
}
