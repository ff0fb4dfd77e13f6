package dev.hornbeam.engine.proof;

import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Comparison;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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
        if (left instanceof Variable variable && !known.contains(variable) && known.containsAll(right.variables())) {
            return variable;
        }
        return right instanceof Variable variable && !known.contains(variable) && known.containsAll(left.variables())
                ? variable
                : null;
    }

    /** For the search for an order, which sees only in an assignment that a computation gives an atom its key. */
    Optional<Literal> asAssignment() {
        return left instanceof Term target
                ? Optional.of(new Assignment(target, right))
                : right instanceof Term target ? Optional.of(new Assignment(target, left)) : Optional.empty();
    }
}
