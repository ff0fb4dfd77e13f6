package dev.hornbeam.engine.path;

import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.util.ArrayList;
import java.util.List;

/**
 * A rule as a path from its head's first argument to its second.
 *
 * @param endsDiffer whether the rule also says that these two are not equal
 */
public record Chain(Rule rule, List<Link> links, boolean endsDiffer) {
    public Predicate head() {
        return rule.predicate();
    }

    /** The same rule, with the two arguments of each of the group's predicates swapped. */
    public Chain transposed() {
        List<Link> reversed = new ArrayList<>();
        links.forEach(link -> reversed.add(0, link instanceof Link.Recursive ? link : link.reversed()));
        return new Chain(rule, reversed, endsDiffer);
    }

    public boolean isExit() {
        return links.stream().noneMatch(Link.Recursive.class::isInstance);
    }

    /** Whether the head's first argument comes unchanged from the only recursive call, if there is one. */
    public boolean keepsSource() {
        return links.stream().skip(1).noneMatch(Link.Recursive.class::isInstance)
                && !(links.get(0) instanceof Link.Recursive call && call.backwards());
    }
}
