package dev.hornbeam.language.logic;

import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An argument of an atom. */
public sealed interface Term extends Expression {

    @Override
    default void addVariables(Collection<Variable> into) {
        if (this instanceof Variable variable) {
            into.add(variable);
        }
    }

    @Override
    default Term substitute(Function<Variable, Term> replacement) {
        return this instanceof Variable variable ? replacement.apply(variable) : this;
    }

    default boolean isBound(Set<Variable> bound) {
        return this instanceof Constant || (this instanceof Variable variable && bound.contains(variable));
    }

    /** The variables X1, X2 and so on. */
    static List<Term> variables(int count) {
        List<Term> variables = new ArrayList<>();
        while (variables.size() < count) {
            variables.add(new Variable("X" + (variables.size() + 1)));
        }
        return List.copyOf(variables);
    }

    /** Copies of one name are different variables; those that the user named have {@code copy} 0. */
    record Variable(String name, int copy) implements Term {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Variable that && copy == that.copy && name.equals(that.name);
        }

        @Override
        public int hashCode() {
            return 31 * name.hashCode() + copy;
        }

        public Variable(String name) {
            this(name, 0);
        }

        /** Whether the user has said, by a leading underscore, that its value is of no interest. */
        public boolean isHidden() {
            return name.startsWith("_");
        }
    }

    record Constant(Value value) implements Term {}

    /** Matches anything and binds nothing. It stands only in a negated atom. */
    record Wildcard() implements Term {
        public static final Term ANY = new Wildcard();
    }
}
