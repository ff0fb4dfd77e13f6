package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.logic.Predicate;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a planner can learn of the relations that a database keeps computed. */
public interface KeptRelations {
    KeptRelations NONE = new KeptRelations() {};

    /** The predicates that may be read as tables in place of one that the program declares kept; none if it cannot be. */
    default Set<Predicate> standingIn(CheckedProgram program, Predicate declared) {
        return Set.of();
    }

    /** How such a predicate is kept, or why it is not. The first line completes a sentence that begins with its name. */
    default List<String> describe(CheckedProgram program, Predicate declared) {
        return List.of("is computed when asked, because only the stored rules of an open database are kept");
    }

    /** Empty while it has no rows. */
    default Optional<Profile> profile(Predicate kept) {
        return Optional.empty();
    }
}
