package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Tells apart the two meanings of {@code =}. One that gives a variable its value is an assignment, and carries a null.
 * One between values that the body already has is a comparison, which a null fails.
 */
final class Equalities {
    private Equalities() {}

    static List<Literal> classify(Atom head, List<Literal> body, boolean nullIsConstant) {
        return classify(head.variables(), Set.of(), body, nullIsConstant);
    }

    private static List<Literal> classify(
            Set<Variable> outerScope, Set<Variable> outerBound, List<Literal> body, boolean nullIsConstant) {
        Set<Variable> bound = new HashSet<>(outerBound);
        Literal.positiveAtoms(body).forEach(atom -> atom.addVariables(bound));
        List<Literal> result = new ArrayList<>(RecordEquations.orient(body, outerBound, outerScope));
        // Values from the body first; what is left can only be computed from the caller's values.
        while (bindsMore(result, bound)
                || assignOne(result, bound, value -> bound.containsAll(value.variables()))
                || assignOne(result, bound, Call.class::isInstance)) {
            // Each assignment may make another possible.
        }
        Set<Variable> scope = Clause.scope(outerScope, body);
        result.replaceAll(literal -> {
            if (literal instanceof Negation negation) {
                boolean isTest = negation.body().size() == 1 && negation.negated() instanceof Condition;
                return isTest ? negation : new Negation(classify(scope, scope, negation.body(), nullIsConstant));
            } else if (nullIsConstant
                    && literal instanceof Condition test
                    && test.comparison() == Comparison.EQUAL
                    && test.left() instanceof Variable target) {
                return new Assignment(target, test.right());
            }
            return literal;
        });
        return result;
    }

    private static boolean bindsMore(List<Literal> body, Set<Variable> bound) {
        return bound.addAll(Inputs.grounded(bound, body));
    }

    private static boolean assignOne(
            List<Literal> body, Set<Variable> bound, Function<Expression, Boolean> isAvailable) {
        for (int i = 0; i < body.size(); i++) {
            if (body.get(i) instanceof Condition test && test.comparison() == Comparison.EQUAL) {
                for (List<Expression> sides :
                        List.of(List.of(test.left(), test.right()), List.of(test.right(), test.left()))) {
                    Expression value = sides.get(1);
                    if (sides.get(0) instanceof Variable target
                            && !bound.contains(target)
                            && !value.variables().contains(target)
                            && isAvailable.apply(value)) {
                        body.set(i, new Assignment(target, value));
                        return bound.add(target);
                    }
                }
            }
        }
        return false;
    }
}
