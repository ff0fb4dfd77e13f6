package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Value;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Warns of recursion that computes its own input. */
final class RecursionWarnings {
    private RecursionWarnings() {}

    static void check(Program program, Set<Predicate> group, Findings findings) {
        if (!program.isRecursive(group) || group.stream().anyMatch(program.coinductive()::contains)) {
            return;
        }
        List<Rule> rules = program.rulesOf(group);
        if (program.needsSettling(group)) {
            withoutTotals(rules).stream()
                    .filter(rule -> grows(rule, group))
                    .forEach(rule -> findings.add(
                            Code.MAY_NOT_END,
                            rule.origin().span(),
                            "this rule counts up from its own results, and in an acyclic group neither a not nor a test on an aggregate stops that",
                            "also bound the value with a test such as N < 1000, or take it from a table"));
            return;
        } else if (rules.stream().anyMatch(Rule::keepsBest)) {
            Monotonicity.doubtfulRule(rules)
                    .ifPresent(
                            rule -> findings.add(
                                    Code.NOT_MONOTONE,
                                    rule.origin().span(),
                                    "a better value in this rule's body may not give a better value in its head, so the result is the best found round by round, which may not be the best over all paths",
                                    "combine values with +, least or greatest; or derive every value in one predicate, and take the min or max in another"));
            rules.stream()
                    .filter(rule -> rule.keepsBest() && grows(rule, group))
                    .forEach(rule -> findings.add(
                            Code.MAY_NOT_END,
                            rule.origin().span(),
                            "this rule computes a value outside its min or max, so on a cycle each lap makes a new group, and it never ends",
                            "take that value out of the head, or bound it with a test such as N < 100"));
            return;
        }
        for (Rule rule : rules) {
            if (grows(rule, group)) {
                findings.add(
                        Code.MAY_NOT_END,
                        rule.origin().span(),
                        "this rule computes new values from its own results, so on a cycle it never ends",
                        "bound the value with a test such as N < 100, or keep only the best with min or max");
            }
        }
    }

    /** The rules without the tests and computations that need the value of one of their own aggregates. */
    private static List<Rule> withoutTotals(List<Rule> rules) {
        Map<Predicate, Set<Integer>> totals = new HashMap<>();
        rules.forEach(rule ->
                totals.put(rule.predicate(), new HashSet<>(rule.aggregates().keySet())));
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Rule rule : rules) {
                Set<Term> late = fromTotals(rule, totals);
                for (int i = 0; i < rule.predicate().arity(); i++) {
                    changed |= late.contains(rule.head().argument(i))
                            && requireNonNull(totals.get(rule.predicate())).add(i);
                }
            }
        }
        return rules.stream()
                .map(rule -> rule.withBody(rule.body().stream()
                        .filter(literal -> literal instanceof Atom
                                || Collections.disjoint(literal.variables(), fromTotals(rule, totals)))
                        .toList()))
                .toList();
    }

    private static Set<Term> fromTotals(Rule rule, Map<Predicate, Set<Integer>> totals) {
        Set<Term> late = new HashSet<>();
        rule.positiveAtoms()
                .forEach(atom -> totals.getOrDefault(atom.predicate(), Set.of())
                        .forEach(i -> late.addAll(atom.argument(i).variables())));
        for (int before = -1; before != late.size(); ) {
            before = late.size();
            for (Literal literal : rule.body()) {
                if (literal instanceof Assignment assignment
                        && !Collections.disjoint(assignment.value().variables(), late)) {
                    late.addAll(assignment.target().variables());
                }
            }
        }
        return late;
    }

    /** Whether a value goes from a recursive call, through a computation and past no test, into the head outside its aggregate. */
    private static boolean grows(Rule rule, Set<Predicate> group) {
        Set<Variable> free = new HashSet<>();
        Set<Variable> limited = new HashSet<>();
        for (Literal literal : rule.body()) {
            if (literal instanceof Atom atom) {
                atom.addVariables(group.contains(atom.predicate()) ? free : limited);
            } else if ((literal instanceof Negation negation ? negation.negated() : literal) instanceof Condition test
                    && test.comparison().isOrdering()) {
                test.addVariables(limited);
            }
        }
        if (countsToALimit(rule, limited)) {
            return false;
        }
        free.removeAll(limited);
        Set<Variable> computed = new HashSet<>();
        for (int before = -1; before != computed.size(); ) {
            before = computed.size();
            for (Literal literal : rule.body()) {
                if (literal instanceof Assignment assignment
                        && assignment.target() instanceof Variable target
                        && !limited.contains(target)
                        && !staysAmongFew(assignment, rule)
                        && !Collections.disjoint(assignment.value().variables(), free)) {
                    computed.add(target);
                    free.add(target);
                }
            }
        }
        return IntStream.range(0, rule.predicate().arity())
                .anyMatch(i -> !rule.aggregates().containsKey(i)
                        && rule.head().argument(i) instanceof Variable shown
                        && computed.contains(shown));
    }

    /** A record of values that there are already is one of finitely many, unless it takes the place of one of its own fields. */
    private static boolean staysAmongFew(Assignment assignment, Rule rule) {
        if (!(assignment.value() instanceof Call call && call.operation() instanceof Builtin function)) {
            return false;
        }
        int position = rule.head().arguments().indexOf(assignment.target());
        boolean nests = function == Builtin.RECORD
                && position >= 0
                && rule.positiveAtoms().stream()
                        .anyMatch(atom -> atom.predicate().equals(rule.predicate())
                                && call.arguments().contains(atom.argument(position)));
        return function == Builtin.MOD || function == Builtin.BAND || (function.isOnRecords() && !nests);
    }

    /** Whether each of its calls of itself differs from the head by a fixed step in a bounded argument, as a depth does. */
    private static boolean countsToALimit(Rule rule, Set<Variable> limited) {
        List<Atom> calls = rule.positiveAtoms().stream()
                .filter(atom -> atom.predicate().equals(rule.predicate()))
                .toList();
        return !calls.isEmpty()
                && calls.stream()
                        .allMatch(call -> IntStream.range(0, rule.predicate().arity())
                                .mapToObj(i -> List.of(rule.head().argument(i), call.argument(i)))
                                .anyMatch(ends -> !Collections.disjoint(ends, limited)
                                        && rule.body().stream().anyMatch(literal -> isStep(literal, ends))));
    }

    private static boolean isStep(Literal literal, List<Term> ends) {
        return literal instanceof Assignment assignment
                && assignment.value() instanceof Call sum
                && (sum.operation() == Builtin.ADD || sum.operation() == Builtin.SUBTRACT)
                && sum.arguments().get(1) instanceof Term.Constant step
                && !step.value().equals(Value.of(0))
                && !assignment.target().equals(sum.arguments().get(0))
                && ends.contains(assignment.target())
                && ends.contains(sum.arguments().get(0));
    }
}
