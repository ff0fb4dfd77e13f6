package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Warns of recursion that computes its own input. */
final class RecursionWarnings {
    private RecursionWarnings() {}

    static void check(Program program, Set<Predicate> group, Findings findings) {
        if (!program.isRecursive(group) || group.stream().anyMatch(program.coinductive()::contains)) {
            return;
        }
        List<Rule> rules = program.rulesOf(group);
        if (rules.stream().anyMatch(Rule::keepsBest)) {
            Monotonicity.doubtfulRule(rules)
                    .ifPresent(
                            rule -> findings.add(
                                    Code.NOT_MONOTONE,
                                    rule.origin().span(),
                                    "a better value in this rule's body may not give a better value in its head, so the result is the best found round by round, which may not be the best over all paths",
                                    "combine values with +, least or greatest; or derive every value in one predicate, and take the min or max in another"));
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

    /** Whether a value goes from a recursive call, through a computation and past no test, into the head. */
    private static boolean grows(Rule rule, Set<Predicate> group) {
        Set<Variable> free = new HashSet<>();
        Set<Variable> limited = new HashSet<>();
        for (Literal literal : rule.body()) {
            if (literal instanceof Atom atom) {
                atom.addVariables(group.contains(atom.predicate()) ? free : limited);
            } else if (literal instanceof Condition test && test.comparison().isOrdering()) {
                test.addVariables(limited);
            }
        }
        free.removeAll(limited);
        Set<Variable> computed = new HashSet<>();
        for (int before = -1; before != computed.size(); ) {
            before = computed.size();
            for (Literal literal : rule.body()) {
                if (literal instanceof Assignment assignment
                        && assignment.target() instanceof Variable target
                        && !limited.contains(target)
                        && !(assignment.value() instanceof Call call && call.operation() == Builtin.MOD)
                        && !Collections.disjoint(assignment.value().variables(), free)) {
                    computed.add(target);
                    free.add(target);
                }
            }
        }
        return !Collections.disjoint(computed, rule.head().variables());
    }
}
