package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;

/** Orders a body for bottom-up evaluation, so that every call has its bindings and every computation its guards. */
public final class JoinOrder implements BodyOrder.Advice {
    /** A guess at how many answers a call to a lower group has, for each free argument. */
    private static final double ANSWERS_OF_A_CALL = 8;

    private final ToLongFunction<Predicate> sizes;

    private JoinOrder(ToLongFunction<Predicate> sizes) {
        this.sizes = sizes;
    }

    /** {@code first} is the position of the atom that reads the last round's rows, or -1. */
    public static List<Literal> of(Group group, Rule rule, int first, Modes modes, ToLongFunction<Predicate> sizes) {
        if (group.method() != Group.Method.MAGIC_SETS) {
            return BodyOrder.of(rule.body(), Set.of(), first, modes, new JoinOrder(sizes));
        }
        // Magic rules are already in the order in which bindings flow.
        List<Literal> body = new ArrayList<>(rule.body());
        body.add(0, body.remove(first));
        return body;
    }

    @Override
    public boolean isReady(Atom atom, Binding binding) {
        return !(atom.predicate() instanceof Adorned adorned) || binding.covers(adorned.binding());
    }

    /** The rows expected to match, if each column narrows the relation by the same factor. */
    @Override
    public double cost(Atom atom, Binding binding, boolean joins) {
        int free = binding.freePositions().length;
        if (!atom.predicate().isWhole()) {
            return Math.pow(ANSWERS_OF_A_CALL, free + 0.5);
        }
        return free == 0
                ? 0
                : Math.pow(
                        (double) sizes.applyAsLong(atom.predicate()),
                        (double) free / atom.arguments().size());
    }
}
