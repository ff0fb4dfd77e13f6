package dev.hornbeam.engine.proof;

import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Orders a body as the user wrote it so that each literal can run: tests first, then joins with stored rows, then other joins. */
final class LiteralOrder {
    private static final double TEST = 0;
    private static final double JOIN = 1;
    private static final double COMPUTATION = 3;
    private static final double PRODUCT = 6;
    private static final double NOT_READY = Double.MAX_VALUE;

    private final Model model;
    private final Set<Variable> scope;
    private final Set<Variable> bound;

    private LiteralOrder(Model model, Set<Variable> scope, Set<Variable> given) {
        this.model = model;
        this.scope = scope;
        this.bound = new HashSet<>(given);
    }

    static List<Literal> of(List<Literal> body, Set<Variable> given, Model model) {
        LiteralOrder order = new LiteralOrder(model, Clause.scope(given, body), given);
        List<Literal> waiting = new ArrayList<>(body);
        List<Literal> ordered = new ArrayList<>();
        while (!waiting.isEmpty()) {
            Literal next = Collections.min(waiting, Comparator.comparingDouble(order::rank));
            if (order.rank(next) == NOT_READY) {
                throw new IllegalStateException("a checked rule has no safe order: " + body);
            }
            waiting.remove(next);
            ordered.add(next);
            order.bound.addAll(next instanceof Negation ? Set.of() : next.variables());
        }
        return ordered;
    }

    private double rank(Literal literal) {
        Set<Variable> unbound = literal.variables();
        boolean joins = unbound.removeAll(bound) || unbound.isEmpty();
        if (literal instanceof Atom atom) {
            Binding binding = Binding.of(atom, bound);
            double start =
                    model.mayFail(atom.predicate()) ? COMPUTATION + 1 : joins || !binding.isAllFree() ? JOIN : PRODUCT;
            return model.canAsk(atom.predicate(), binding)
                    ? start
                            + (model.isDerived(atom.predicate()) ? 1 : 0)
                            + unbound.size() / (1.0 + atom.arguments().size())
                    : NOT_READY;
        }
        unbound.retainAll(scope);
        boolean ready = unbound.isEmpty()
                || (unbound.size() == 1
                        && Equation.of(literal)
                                .filter(equation -> equation.unknown(bound) != null)
                                .isPresent());
        return !ready ? NOT_READY : literal.computes() ? COMPUTATION + (unbound.isEmpty() ? 0 : 0.5) : TEST;
    }

    /** An assignment, or a test for equality. Either can give a value to a variable that stands alone on one side. */
    record Equation(Expression left, Expression right, boolean carriesNull) {
        static Optional<Equation> of(Literal literal) {
            if (literal instanceof Assignment assignment) {
                return Optional.of(new Equation(assignment.target(), assignment.value(), true));
            }
            return literal instanceof Condition test && test.comparison() == Comparison.EQUAL
                    ? Optional.of(new Equation(test.left(), test.right(), false))
                    : Optional.empty();
        }

        @Nullable
        Variable unknown(Set<Variable> known) {
            if (left instanceof Variable variable
                    && !known.contains(variable)
                    && known.containsAll(right.variables())) {
                return variable;
            }
            return right instanceof Variable variable
                            && !known.contains(variable)
                            && known.containsAll(left.variables())
                    ? variable
                    : null;
        }
    }
}
