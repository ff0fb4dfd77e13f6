package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A rule as semi-naive evaluation runs it: whole, or with one atom reading only the newest rows. Its join is planned when it first
 * has rows to join. The latest plan is remembered, so that another thread or a later run on like sizes can start from it.
 */
public final class Variant implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Rule rule;
    private final List<Literal> order;
    private final boolean readsDelta;
    private volatile @Nullable Join latest;

    /** The body is in a safe order, and stays so when an atom moves to the front. {@code deltaPosition} is -1 if there is none. */
    Variant(Rule rule, int deltaPosition) {
        List<Literal> body = new ArrayList<>(rule.body());
        if (deltaPosition > 0) {
            body.add(0, body.remove(deltaPosition));
        }
        this.rule = rule;
        this.order = List.copyOf(body);
        this.readsDelta = deltaPosition >= 0;
    }

    public Rule rule() {
        return rule;
    }

    /** The predicate whose newest rows it reads, if there is one. */
    public @Nullable Predicate delta() {
        return readsDelta ? ((Atom) order.get(0)).predicate() : null;
    }

    List<Literal> order() {
        return order;
    }

    public @Nullable Join latest() {
        return latest;
    }

    /**
     * Plans the join for relations as they are now.
     *
     * @param speculates whether computations may run before their guards, and backwards
     *
     */
    public Join plan(Layout.Source layouts, boolean speculates, Experience experience) {
        Join join = estimate(layouts, speculates, experience);
        latest = join;
        return join;
    }

    Join estimate(Layout.Source layouts, boolean speculates, Experience experience) {
        return JoinPlanner.plan(new JoinBody(rule, order, readsDelta, speculates, layouts), experience);
    }
}
