package dev.hornbeam.language.logic;

import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Value;
import java.io.Serializable;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** A term, or an operation applied to expressions. */
public sealed interface Expression extends Serializable permits Term, Expression.Call {
    /** Adds each occurrence of a variable, from left to right. */
    void addVariables(Collection<Variable> into);

    Expression substitute(Function<Variable, Term> replacement);

    default Set<Variable> variables() {
        Set<Variable> found = new LinkedHashSet<>();
        addVariables(found);
        return found;
    }

    default boolean needsGuard() {
        return false;
    }

    default boolean isBuiltIn() {
        return !(this instanceof Call call)
                || (call.operation().isBuiltIn() && call.arguments().stream().allMatch(Expression::isBuiltIn));
    }

    /** Whether working it out never fails. */
    default boolean isTotal() {
        return !(this instanceof Call call)
                || (call.operation().isTotal() && call.arguments().stream().allMatch(Expression::isTotal));
    }

    /** Its value, given those of its variables. The evaluators compile expressions instead. */
    default Value valueUnder(Function<Variable, Value> binding, Meter meter) {
        if (this instanceof Call call) {
            return call.operation()
                    .apply(
                            call.arguments().stream()
                                    .map(argument -> argument.valueUnder(binding, meter))
                                    .toArray(Value[]::new),
                            meter);
        }
        return this instanceof Term.Constant constant ? constant.value() : binding.apply((Variable) this);
    }

    record Call(Operation operation, List<Expression> arguments) implements Expression {
        @Override
        public void addVariables(Collection<Variable> into) {
            arguments.forEach(argument -> argument.addVariables(into));
        }

        @Override
        public Call substitute(Function<Variable, Term> replacement) {
            return new Call(
                    operation,
                    arguments.stream()
                            .map(argument -> argument.substitute(replacement))
                            .toList());
        }

        @Override
        public boolean needsGuard() {
            return operation.needsGuard() || arguments.stream().anyMatch(Expression::needsGuard);
        }
    }
}
