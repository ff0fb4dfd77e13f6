package dev.hornbeam.engine.kept;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Predicate;
import java.util.List;
import java.util.Set;

/**
 * Mutually recursive predicates whose rows are held, because they are to be kept or because their upkeep needs them.
 *
 * @param reason why it is computed again, if it is
 * @param inputs the tables and the other held predicates that its rules read, directly or through those that are not held
 */
record KeptGroup(List<Predicate> members, Method method, String reason, Set<Predicate> inputs) {
    /** How a group is brought up to date. */
    enum Method {
        REDERIVATION,
        REGROUPING,
        RECOMPUTATION
    }

    String name() {
        return members.stream().map(Predicate::spelling).collect(joining(", "));
    }

    String describe() {
        return switch (method) {
            case REDERIVATION -> name() + " is updated row by row, from what has changed";
            case REGROUPING -> name() + " is updated in the groups that a change touches";
            case RECOMPUTATION -> name() + " is computed again after each change, because " + reason;
        };
    }
}
