package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Pass 2: a predicate that only composes itself with itself, beside exit rules, is the linear closure of those exits.
 * It holds because composition is associative, which it stays under conditions on the middle and on shared arguments. A
 * condition on one end may stand too, and the closure then grows from that end.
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
                    && !program.needsSettling(group)
                    && rule.aggregates().isEmpty()
                    && !rule.computes()
                    && rewriting.modes(program).isSelfSufficient(rule.predicate());
            Optional<Atom> step = eligible ? stepOf(rule, calls(rule, group)) : Optional.empty();
            if (step.isPresent()) {
                linearise(rule, step.get(), exits, changes);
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

    private static void linearise(Rule rule, Atom call, List<Rule> exits, Map<Predicate, List<Rule>> changes) {
        Predicate step = new Predicate.Helper(
                rule.predicate(), Predicate.Role.STEP, 0, rule.predicate().arity());
        List<Literal> body = rule.body().stream()
                .map(literal -> literal.equals(call) ? call.on(step) : literal)
                .toList();
        // Rows that differ from a constant in the head do not compose, but are still rows.
        Atom any = rule.head().variables().size() == step.arity()
                ? rule.head()
                : new Atom(rule.predicate(), Term.variables(step.arity()));
        changes.put(
                rule.predicate(), List.of(new Rule(any, List.of(any.on(step)), rule.origin()), rule.withBody(body)));
        changes.put(
                step,
                exits.stream().map(exit -> exit.withHead(exit.head().on(step))).toList());
    }

    /**
     * The call that may take a single step, if the rule is a composition: each argument of the head comes from the first call, the
     * second, or both, and the rest meet in the middle.
     */
    private static Optional<Atom> stepOf(Rule rule, List<Atom> calls) {
        Atom head = rule.head();
        if (calls.size() != 2 || calls.get(0).equals(calls.get(1))) {
            return Optional.empty();
        }
        Atom first = calls.get(0);
        Atom second = calls.get(1);
        Set<Term> firstEnd = new HashSet<>();
        Set<Term> secondEnd = new HashSet<>();
        Set<Term> shared = new HashSet<>();
        Set<Term> leaving = new HashSet<>();
        Set<Term> entering = new HashSet<>();
        int constants = 0;
        for (int i = 0; i < head.arguments().size(); i++) {
            Term term = head.argument(i);
            if (term.equals(first.argument(i)) && term.equals(second.argument(i))) {
                shared.add(term);
                constants += term instanceof Constant ? 1 : 0;
            } else if (term.equals(first.argument(i))) {
                firstEnd.add(term);
                entering.add(second.argument(i));
            } else if (term.equals(second.argument(i))) {
                secondEnd.add(term);
                leaving.add(first.argument(i));
            } else {
                return Optional.empty();
            }
        }
        int variables = head.arguments().size() - constants;
        if (!leaving.equals(entering)
                || !Collections.disjoint(leaving, head.arguments())
                || Stream.of(head, first, second)
                        .anyMatch(atom -> atom.variables().size() != variables)) {
            return Optional.empty();
        }
        List<Literal> conditions = new ArrayList<>(rule.body());
        conditions.removeAll(calls);
        Set<Term> aboutFirst = linkedTo(firstEnd, conditions, shared);
        Set<Term> aboutSecond = linkedTo(secondEnd, conditions, shared);
        if (aboutSecond.isEmpty() && Collections.disjoint(aboutFirst, leaving)) {
            return Optional.of(second);
        }
        return aboutFirst.isEmpty() && Collections.disjoint(aboutSecond, leaving)
                ? Optional.of(first)
                : Optional.empty();
    }

    /** The variables of the conditions that bear on an end, directly or through one another. Shared arguments link nothing. */
    private static Set<Term> linkedTo(Set<Term> end, List<Literal> conditions, Set<Term> shared) {
        Set<Term> linked = new HashSet<>();
        for (boolean grew = true; grew; ) {
            grew = false;
            for (Literal condition : conditions) {
                Set<Variable> variables = condition.variables();
                variables.removeIf(shared::contains);
                if (!Collections.disjoint(variables, end) || !Collections.disjoint(variables, linked)) {
                    grew |= linked.addAll(variables);
                }
            }
        }
        return linked;
    }
}
