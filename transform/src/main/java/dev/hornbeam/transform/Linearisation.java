package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Pass 2: a predicate that only composes itself with itself, beside exit rules, is the linear closure of those exits.
 * It holds because composition is associative, which it stays under conditions on the middle and on shared arguments.
 *
 * <pre>
 * p(X, Y) :- e(X, Y).              p_step(X, Y) :- e(X, Y).
 * p(X, Y) :- p(X, Z), p(Z, Y).     p(X, Y) :- p_step(X, Y).
 *                                  p(X, Y) :- p(X, Z), p_step(Z, Y).
 * </pre>
 */
final class Linearisation {
    private Linearisation() {}

    static Program apply(Program program, Rewriting rewriting) {
        Map<Predicate, List<Rule>> changes = new LinkedHashMap<>();
        for (Set<Predicate> group : program.groups()) {
            List<Rule> rules = program.rulesOf(group);
            List<Rule> recursive =
                    rules.stream().filter(rule -> !calls(rule, group).isEmpty()).toList();
            if (recursive.stream().allMatch(rule -> calls(rule, group).size() == 1)) {
                continue;
            }
            Rule rule = recursive.get(0);
            List<Rule> exits =
                    rules.stream().filter(each -> calls(each, group).isEmpty()).toList();
            boolean eligible = group.size() == 1
                    && recursive.size() == 1
                    && !program.coinductive().contains(rule.predicate())
                    && rule.aggregates().isEmpty()
                    && !rule.computes()
                    && rewriting.modes(program).isSelfSufficient(rule.predicate());
            if (eligible && composes(rule, calls(rule, group))) {
                linearise(rule, calls(rule, group).get(1), exits, changes);
            } else {
                rewriting.passOver(
                        Pass.LINEARISE, group, "the recursion is not one plain composition of a predicate with itself");
            }
        }
        return program.redefine(changes);
    }

    private static List<Atom> calls(Rule rule, Set<Predicate> group) {
        return rule.positiveAtoms().stream()
                .filter(atom -> group.contains(atom.predicate()))
                .toList();
    }

    private static void linearise(Rule rule, Atom second, List<Rule> exits, Map<Predicate, List<Rule>> changes) {
        Predicate step = new Predicate.Helper(
                rule.predicate(), Predicate.Role.STEP, 0, rule.predicate().arity());
        List<Literal> body = rule.body().stream()
                .map(literal -> literal.equals(second) ? second.on(step) : literal)
                .toList();
        changes.put(rule.predicate(), List.of(rule.withBody(List.of(rule.head().on(step))), rule.withBody(body)));
        changes.put(
                step,
                exits.stream().map(exit -> exit.withHead(exit.head().on(step))).toList());
    }

    /** Whether each argument of the head comes from the first call, the second, or both, and the rest meet in the middle. */
    private static boolean composes(Rule rule, List<Atom> calls) {
        Atom head = rule.head();
        int arity = head.arguments().size();
        if (calls.size() != 2
                || calls.get(0).equals(calls.get(1))
                || Stream.of(head, calls.get(0), calls.get(1))
                        .anyMatch(atom -> atom.variables().size() != arity)) {
            return false;
        }
        Set<Term> ends = new HashSet<>();
        Set<Term> leaving = new HashSet<>();
        Set<Term> entering = new HashSet<>();
        for (int i = 0; i < arity; i++) {
            boolean fromFirst = head.argument(i).equals(calls.get(0).argument(i));
            boolean fromSecond = head.argument(i).equals(calls.get(1).argument(i));
            if (fromFirst != fromSecond) {
                ends.add(head.argument(i));
                (fromFirst ? entering : leaving)
                        .add(calls.get(fromFirst ? 1 : 0).argument(i));
            } else if (!fromFirst) {
                return false;
            }
        }
        return leaving.equals(entering)
                && Collections.disjoint(leaving, head.arguments())
                && rule.body().stream()
                        .allMatch(
                                literal -> calls.contains(literal) || Collections.disjoint(literal.variables(), ends));
    }
}
