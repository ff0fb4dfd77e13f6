package dev.hornbeam.transform;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The left-corner construction for one goal predicate p. The continuation p'q(Z, X) means "from q(Z), the rules lead on
 * to p(X)". An exit rule starts the continuation; a left-recursive rule becomes a step of it. Arguments that every
 * rule only hands on are dropped, which is what keeps the caller's bindings on the first literal.
 *
 * <pre>
 * p(X, Y) :- e(X, Y).              p(X, Y) :- e(X, Y).             p_rest(Z, Y) :- e(Z, Y).
 * p(X, Y) :- p(X, Z), e(Z, Y).     p(X, Y) :- e(X, Z), p_rest(Z, Y).
 *                                  p_rest(Z, Y) :- e(Z, W), p_rest(W, Y).
 * </pre>
 */
final class LeftCorner {
    /** The rule {@code head :- corner, rest}. */
    private record Step(Rule rule, Atom corner, List<Literal> rest) {}

    private final Predicate goal;
    private final Set<Predicate> set;
    private final List<Rule> exits = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();

    /** For each argument of the goal that is handed on: the positions of each corner that hold the same value. */
    private final Map<Integer, Map<Predicate, BitSet>> carried = new HashMap<>();

    /** The positions of each corner that its continuation does not look at. */
    private final Map<Predicate, BitSet> ignored;

    LeftCorner(Predicate goal, Set<Predicate> set, List<Rule> rules) {
        this.goal = goal;
        this.set = set;
        for (Rule rule : rules) {
            rule.leadingAtom()
                    .filter(first -> set.contains(first.predicate()))
                    .ifPresentOrElse(
                            first -> steps.add(new Step(rule, first, rule.bodyWithout(first))), () -> exits.add(rule));
        }
        for (int position = 0; position < goal.arity(); position++) {
            int argument = position;
            Map<Predicate, BitSet> holders = greatestPositions((step, i, known) -> handsOn(step, i, known, argument));
            if (holders.values().stream().noneMatch(BitSet::isEmpty)) {
                carried.put(argument, holders);
            }
        }
        ignored = greatestPositions(this::ignores);
    }

    /** Whether the bound arguments of a leading call all come straight from those of the goal. */
    boolean handsDown(Binding ofGoal, Adorned corner) {
        return Arrays.stream(corner.binding().boundPositions())
                .allMatch(position -> Arrays.stream(ofGoal.boundPositions())
                        .anyMatch(argument ->
                                carried.containsKey(argument) && holder(argument, corner.of()) == position));
    }

    Map<Predicate, List<Rule>> definitions() {
        List<Rule> rules = new ArrayList<>();
        for (Rule exit : exits) {
            if (exit.predicate().equals(goal)) {
                rules.add(exit);
            }
            List<Term> result = freshResult(exit);
            List<Term> head = new ArrayList<>(result);
            carried.keySet()
                    .forEach(argument -> head.set(argument, exit.head().argument(holder(argument, exit.predicate()))));
            rules.add(new Rule(
                    new Atom(goal, head), append(exit.body(), continuation(exit.head(), result)), exit.origin()));
        }
        for (Step step : steps) {
            Rule rule = step.rule();
            if (rule.predicate().equals(goal)) {
                rules.add(new Rule(continuation(step.corner(), rule.head().arguments()), step.rest(), rule.origin()));
            }
            List<Term> result = freshResult(rule);
            rules.add(new Rule(
                    continuation(step.corner(), result),
                    append(step.rest(), continuation(rule.head(), result)),
                    rule.origin()));
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>(Map.of(goal, List.of()));
        set.forEach(member -> definitions.put(continuationOf(member), List.of()));
        definitions.putAll(Program.byHead(Tidying.tidy(rules)));
        return definitions;
    }

    private int holder(int argument, Predicate corner) {
        return positions(requireNonNull(carried.get(argument)), corner).nextSetBit(0);
    }

    private Predicate continuationOf(Predicate corner) {
        return new Predicate.Continuation(
                goal,
                corner,
                corner.arity() - positions(ignored, corner).cardinality() + goal.arity() - carried.size());
    }

    private Atom continuation(Atom corner, List<Term> result) {
        List<Term> arguments = new ArrayList<>();
        IntStream.range(0, corner.arguments().size())
                .filter(i -> !positions(ignored, corner.predicate()).get(i))
                .forEach(i -> arguments.add(corner.argument(i)));
        IntStream.range(0, goal.arity())
                .filter(i -> !carried.containsKey(i))
                .forEach(i -> arguments.add(result.get(i)));
        return new Atom(continuationOf(corner.predicate()), arguments);
    }

    private List<Term> freshResult(Rule rule) {
        int first = rule.firstUnusedCopy();
        return IntStream.range(0, goal.arity())
                .mapToObj(i -> (Term) new Variable("R", first + i))
                .toList();
    }

    private static List<Literal> append(List<Literal> body, Atom last) {
        List<Literal> longer = new ArrayList<>(body);
        longer.add(last);
        return longer;
    }

    private boolean handsOn(Step step, int position, Map<Predicate, BitSet> holders, int argument) {
        Atom head = step.rule().head();
        Term value = step.corner().argument(position);
        return (!head.predicate().equals(goal) || head.argument(argument).equals(value))
                && positions(holders, head.predicate()).stream()
                        .anyMatch(i -> head.argument(i).equals(value));
    }

    private boolean ignores(Step step, int position, Map<Predicate, BitSet> unseen) {
        Atom head = step.rule().head();
        Term value = step.corner().argument(position);
        return value instanceof Variable
                && Collections.frequency(step.corner().arguments(), value) == 1
                && step.rest().stream().noneMatch(literal -> literal.variables().contains(value))
                && IntStream.range(0, head.arguments().size())
                        .filter(i -> head.argument(i).equals(value))
                        .allMatch(i -> positions(unseen, head.predicate()).get(i)
                                && (!head.predicate().equals(goal) || carried.containsKey(i)));
    }

    /** The largest sets of positions of which the property holds in every step. */
    private Map<Predicate, BitSet> greatestPositions(PositionProperty property) {
        Map<Predicate, BitSet> known = new HashMap<>();
        set.forEach(
                member -> known.computeIfAbsent(member, unused -> new BitSet()).set(0, member.arity()));
        Map<Predicate, List<Step>> stepsTo = new HashMap<>();
        steps.forEach(step -> stepsTo.computeIfAbsent(step.rule().predicate(), unused -> new ArrayList<>())
                .add(step));
        Deque<Step> unchecked = new ArrayDeque<>(steps);
        while (!unchecked.isEmpty()) {
            Step step = unchecked.remove();
            BitSet candidates = positions(known, step.corner().predicate());
            for (int position : candidates.stream().toArray()) {
                if (!property.holds(step, position, known)) {
                    candidates.clear(position);
                    unchecked.addAll(stepsTo.getOrDefault(step.corner().predicate(), List.of()));
                }
            }
        }
        return known;
    }

    private static BitSet positions(Map<Predicate, BitSet> known, Predicate predicate) {
        return requireNonNull(known.get(predicate));
    }

    private interface PositionProperty {
        boolean holds(Step step, int position, Map<Predicate, BitSet> known);
    }
}
