package dev.hornbeam.language.logic;

import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Comparison;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One conjunct of a body. */
public sealed interface Literal extends Serializable {
    /** Adds each occurrence of a variable, from left to right. */
    void addVariables(Collection<Variable> into);

    Literal substitute(Function<Variable, Term> replacement);

    /** Replaces each atom, negated or not. */
    default Literal mapAtoms(UnaryOperator<Atom> replacement) {
        return this;
    }

    /** Adds each atom, negated or not. */
    default void addAtoms(Collection<Atom> into) {}

    /** Whether it applies an operation, and so may fail or make a new value. */
    default boolean computes() {
        return false;
    }

    /** Whether what it computes may be an error, which another literal may be there to rule out. */
    default boolean mayFail() {
        return this instanceof Assignment assignment
                ? !assignment.value().isTotal()
                : this instanceof Condition test
                        ? !test.left().isTotal() || !test.right().isTotal()
                        : this instanceof Negation negation
                                && negation.body().stream().anyMatch(Literal::mayFail);
    }

    /** Whether all that it computes is {@linkplain Operation#isBuiltIn built in}. */
    default boolean isBuiltIn() {
        return this instanceof Assignment assignment
                ? assignment.value().isBuiltIn()
                : this instanceof Condition test
                        ? test.left().isBuiltIn() && test.right().isBuiltIn()
                        : !(this instanceof Negation negation)
                                || negation.body().stream().allMatch(Literal::isBuiltIn);
    }

    default Set<Variable> variables() {
        Set<Variable> found = new LinkedHashSet<>();
        addVariables(found);
        return found;
    }

    static List<Literal> substitute(List<Literal> literals, Function<Variable, Term> replacement) {
        return literals.stream().map(literal -> literal.substitute(replacement)).toList();
    }

    static List<Atom> positiveAtoms(List<Literal> literals) {
        List<Atom> atoms = new ArrayList<>();
        for (Literal literal : literals) {
            if (literal instanceof Atom atom) {
                atoms.add(atom);
            }
        }
        return atoms;
    }

    record Atom(Predicate predicate, List<Term> arguments) implements Literal {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Atom that && predicate.equals(that.predicate) && arguments.equals(that.arguments);
        }

        @Override
        public int hashCode() {
            return 31 * predicate.hashCode() + arguments.hashCode();
        }

        public Term argument(int position) {
            return arguments.get(position);
        }

        public Atom on(Predicate other) {
            return new Atom(other, arguments);
        }

        @Override
        public void addVariables(Collection<Variable> into) {
            for (Term argument : arguments) {
                argument.addVariables(into);
            }
        }

        @Override
        public Atom substitute(Function<Variable, Term> replacement) {
            return new Atom(
                    predicate,
                    arguments.stream()
                            .map(argument -> argument.substitute(replacement))
                            .toList());
        }

        @Override
        public Atom mapAtoms(UnaryOperator<Atom> replacement) {
            return replacement.apply(this);
        }

        @Override
        public void addAtoms(Collection<Atom> into) {
            into.add(this);
        }
    }

    /** Holds where its body has no solution. In a normalised {@link Rule} the body is one atom or one condition. */
    record Negation(List<Literal> body) implements Literal {
        public Negation(Literal negated) {
            this(List.of(negated));
        }

        public Literal negated() {
            return body.get(0);
        }

        @Override
        public void addVariables(Collection<Variable> into) {
            body.forEach(literal -> literal.addVariables(into));
        }

        @Override
        public Negation substitute(Function<Variable, Term> replacement) {
            return new Negation(Literal.substitute(body, replacement));
        }

        @Override
        public Negation mapAtoms(UnaryOperator<Atom> replacement) {
            return new Negation(
                    body.stream().map(literal -> literal.mapAtoms(replacement)).toList());
        }

        @Override
        public void addAtoms(Collection<Atom> into) {
            body.forEach(literal -> literal.addAtoms(into));
        }

        @Override
        public boolean computes() {
            return body.stream().anyMatch(Literal::computes);
        }
    }

    /** A test on values. The null tests have the same expression on both sides. */
    record Condition(Comparison comparison, Expression left, Expression right) implements Literal {
        public static Condition notNull(Expression value) {
            return new Condition(Comparison.IS_NOT_NULL, value, value);
        }

        @Override
        public void addVariables(Collection<Variable> into) {
            left.addVariables(into);
            right.addVariables(into);
        }

        @Override
        public Condition substitute(Function<Variable, Term> replacement) {
            return new Condition(comparison, left.substitute(replacement), right.substitute(replacement));
        }

        @Override
        public boolean computes() {
            return left instanceof Call || right instanceof Call;
        }
    }

    /** Binds the target to the value, or, if it is bound, holds where they are the same. Null is the same as null. */
    record Assignment(Term target, Expression value) implements Literal {
        @Override
        public void addVariables(Collection<Variable> into) {
            target.addVariables(into);
            value.addVariables(into);
        }

        @Override
        public Assignment substitute(Function<Variable, Term> replacement) {
            return new Assignment(target.substitute(replacement), value.substitute(replacement));
        }

        @Override
        public boolean computes() {
            return value instanceof Call;
        }
    }
}
