package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one rule's body is joined. It is right for relations of any size, and is planned again if theirs turn out to be far from
 * those that it was made for.
 *
 * @param order the literals, in an order in which every call has its bindings and every computation its guards
 * @param speculates whether some step may fail on a row that the rule's guards rule out; the join must then be run without that
 * @param cost the steps that it is expected to take, apart from building indexes
 * @param readsDelta whether the first of them reads only the rows that a recursion has just added
 * @param packed the variable in the head's set column, if the join hands its values on as a set and never binds it
 * @param assumed what was known of the relation at each position, where that is read whole
 */
public record Join(
        Rule rule,
        List<Literal> order,
        boolean readsDelta,
        boolean speculates,
        double cost,
        List<JoinStep> steps,
        @Nullable Variable packed,
        List<Assumption> assumed)
        implements Serializable {
    /** A relation's size and set column. */
    public record Assumption(Predicate predicate, double rows, int setColumn) implements Serializable {}

    /** The atom at a position, negated or not. */
    public Atom atom(int position) {
        return requireNonNull(BodyOrder.callIn(order.get(position)));
    }
}
