package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the tests of a body that an ordered index can serve: two that enclose a column, or one from which a min or max is sought. */
final class Ranges {
    private Ranges() {}

    /**
     * Gives a name to the arithmetic with which a variable of another atom is compared, so that it can bound a range.
     *
     * <pre>
     * a(X), b(Z), Z < X + 3     becomes     a(X), b(Z), Bound = X + 3, Z < Bound
     * </pre>
     */
    static Rule nameBounds(Rule rule) {
        List<Literal> body = new ArrayList<>();
        for (Literal literal : rule.body()) {
            if (literal instanceof Condition test && test.comparison().isOrdering() && test.computes()) {
                Variable name = new Variable("Bound", rule.firstUnusedCopy() + body.size());
                boolean onLeft = isBoundOf(test.right(), test.left(), rule);
                if (onLeft || isBoundOf(test.left(), test.right(), rule)) {
                    body.add(new Assignment(name, onLeft ? test.left() : test.right()));
                    body.add(new Condition(
                            test.comparison(), onLeft ? name : test.left(), onLeft ? test.right() : name));
                    continue;
                }
            }
            body.add(literal);
        }
        return body.size() == rule.body().size() ? rule : rule.withBody(body);
    }

    private static boolean isBoundOf(Expression compared, Expression bound, Rule rule) {
        return compared instanceof Variable
                && bound instanceof Call call
                && call.operation().onSmallIntegers() != null
                && rule.positiveAtoms().stream()
                        .anyMatch(atom -> atom.arguments().contains(compared)
                                && Collections.disjoint(atom.variables(), bound.variables()));
    }

    /** The range of one of an atom's {@code free} columns, given the variables that are bound and the literals that are done. */
    static JoinStep.@Nullable Range of(JoinBody body, int position, Columns free, BitSet bound, BitSet done) {
        for (int column : free.toArray()) {
            Term term = body.term(position, column);
            Condition low = limiting(body, term, true, bound, done);
            Condition high = limiting(body, term, false, bound, done);
            Aggregate extreme = free.size() == 1 ? extremeOf(body, position, term, low, high) : null;
            if (extreme != null || (low != null && high != null)) {
                return new JoinStep.Range(column, boundIn(low, term), boundIn(high, term), extreme);
            }
        }
        return null;
    }

    /** A test before the next barrier that puts a known value below the term, or above it. */
    private static @Nullable Condition limiting(JoinBody body, Term term, boolean below, BitSet bound, BitSet done) {
        for (int position = done.nextClearBit(0);
                position < body.size() && !body.isBarrier(position);
                position = done.nextClearBit(position + 1)) {
            if (body.order.get(position) instanceof Condition test
                    && limits(test, term, below)
                    && otherSide(test, term) instanceof Term other
                    && (other instanceof Constant
                            || (body.variables.contains(other) && bound.get(body.variables.indexOf(other))))) {
                return test;
            }
        }
        return null;
    }

    private static boolean limits(Condition test, Term term, boolean below) {
        boolean termOnRight = test.comparison().accepts(-1) == below;
        return test.comparison().isOrdering()
                && term.equals(termOnRight ? test.right() : test.left())
                && !otherSide(test, term).variables().contains(term);
    }

    /** The rule's min or max, if that is of the term and nothing could refuse the row nearest to the bound but accept a later one. */
    private static @Nullable Aggregate extremeOf(
            JoinBody body, int position, Term term, @Nullable Condition low, @Nullable Condition high) {
        Rule rule = body.rule;
        if (!rule.keepsBest()
                || !rule.aggregates().containsKey(rule.head().arguments().indexOf(term))
                || Collections.frequency(rule.head().arguments(), term) > 1) {
            return null;
        }
        Aggregate extreme = rule.aggregates().values().iterator().next();
        Condition near = extreme == Aggregate.MIN ? low : high;
        for (int other = 0; other < body.size(); other++) {
            Literal literal = body.order.get(other);
            boolean isHarmless = literal.equals(near)
                    || literal.equals(Condition.notNull(term))
                    || (literal instanceof Condition test && limits(test, term, extreme != Aggregate.MIN));
            if (other != position && literal.variables().contains(term) && !isHarmless) {
                return null;
            }
        }
        return near == null ? null : extreme;
    }

    private static JoinStep.@Nullable Bound boundIn(@Nullable Condition test, Term term) {
        return test == null
                ? null
                : new JoinStep.Bound(
                        (Term) otherSide(test, term), test.comparison().accepts(0));
    }

    private static Expression otherSide(Condition test, Term term) {
        return test.left().equals(term) ? test.right() : test.left();
    }
}
