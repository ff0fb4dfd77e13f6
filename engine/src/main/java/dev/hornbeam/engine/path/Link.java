package dev.hornbeam.engine.path;

import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;

/** One step of a {@link Chain}, from one variable to the next. */
public sealed interface Link {
    /** The same step, taken the other way. */
    Link reversed();

    /** A predicate of the recursion. {@code backwards} leads from its second argument to its first. */
    record Recursive(Predicate predicate, boolean backwards) implements Link {
        @Override
        public Link reversed() {
            return new Recursive(predicate, !backwards);
        }
    }

    /** Pairs that do not change, by their number in {@link Chains#sources}. */
    record Fixed(int source, boolean backwards) implements Link {
        @Override
        public Link reversed() {
            return new Fixed(source, !backwards);
        }
    }

    /** Tests on one variable, which lead from a node to itself where they hold. */
    record Filter(Rule test) implements Link {
        @Override
        public Link reversed() {
            return this;
        }
    }
}
