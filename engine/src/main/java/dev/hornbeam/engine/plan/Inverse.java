package dev.hornbeam.engine.plan;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives one operand of a sum or a difference from the result and the other operand. That is certain only for integers, so it
 * fails on anything else.
 *
 * <pre>
 * T = X - 1    has the inverse    X = T + 1
 * </pre>
 */
enum Inverse implements Operation {
    PLUS(Builtin.ADD),
    MINUS(Builtin.SUBTRACT);

    private final Builtin operation;

    Inverse(Builtin operation) {
        this.operation = operation;
    }

    /**
     * Gives a name to the value on which two sums over different variables must agree, so that either can give the other's.
     *
     * <pre>
     * X + 1 = Y - 2     becomes     Both = X + 1, Both is not null, Both = Y - 2
     * </pre>
     */
    static Rule nameEqualities(Rule rule) {
        List<Literal> body = new ArrayList<>();
        for (Literal literal : rule.body()) {
            if (literal instanceof Condition test
                    && test.comparison() == Comparison.EQUAL
                    && isArithmetic(test.left())
                    && isArithmetic(test.right())
                    && rule.positiveAtoms().stream()
                            .noneMatch(atom -> atom.variables().containsAll(test.variables()))) {
                Variable both = new Variable("Both", rule.firstUnusedCopy() + body.size());
                body.addAll(List.of(
                        new Assignment(both, test.left()),
                        Condition.notNull(both),
                        new Assignment(both, test.right())));
            } else {
                body.add(literal);
            }
        }
        return body.size() == rule.body().size() ? rule : rule.withBody(body);
    }

    private static boolean isArithmetic(Expression side) {
        return side instanceof Call call && call.operation().onSmallIntegers() != null;
    }

    /** Null unless the variable is one operand of a sum or a difference, and stands nowhere else in the assignment. */
    static @Nullable Assignment of(Assignment assignment, Variable unknown) {
        if (!(assignment.value() instanceof Call call)
                || !call.operation().isBuiltIn()
                || call.arguments().size() != 2
                || assignment.target().equals(unknown)) {
            return null;
        }
        Term result = assignment.target();
        boolean isLeft = call.arguments().get(0).equals(unknown);
        Expression other = call.arguments().get(isLeft ? 1 : 0);
        if ((!isLeft && !call.arguments().get(1).equals(unknown))
                || other.variables().contains(unknown)) {
            return null;
        }
        Builtin function = call.operation().onSmallIntegers();
        if (function == Builtin.ADD) {
            return new Assignment(unknown, new Call(MINUS, List.of(result, other)));
        } else if (function == Builtin.SUBTRACT) {
            return new Assignment(
                    unknown, isLeft ? new Call(PLUS, List.of(result, other)) : new Call(MINUS, List.of(other, result)));
        }
        return null;
    }

    @Override
    public Value apply(Value[] arguments, Meter meter) {
        if (arguments[0] instanceof Value.Int && arguments[1] instanceof Value.Int) {
            return operation.apply(arguments, meter);
        }
        throw new InputException(Code.TYPE_MISMATCH, "only a sum of integers can be run backwards", "");
    }

    @Override
    public String symbol() {
        return operation.symbol();
    }

    @Override
    public boolean needsGuard() {
        return true;
    }

    @Override
    public Type resultType() {
        return Type.INTEGER;
    }

    @Override
    public Builtin onSmallIntegers() {
        return operation;
    }
}
