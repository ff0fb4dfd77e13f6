package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Program;
import dev.hornbeam.transform.Rewriting;
import java.util.List;

/**
 * Mutually recursive predicates of the user's, as they will be evaluated.
 *
 * @param rules specialised for their calls: every derived predicate of another group is {@link Adorned}
 * @param reason why this method, in words
 * @param inventsValues whether recursion runs through a computation, and so may not end
 */
public record Group(
        String name,
        Method method,
        String reason,
        Program rules,
        List<Rewriting.PassedOver> passedOver,
        boolean inventsValues) {
    /** How a group is evaluated. */
    public enum Method {
        GOAL_TERMINATION,
        SEMI_NAIVE,
        MAGIC_SETS,
        AGGREGATION,
        GREATEST_FIXPOINT
    }

    public Group with(Method otherMethod, String otherReason) {
        return new Group(name, otherMethod, otherReason, rules, passedOver, inventsValues);
    }

    public Group with(Program otherRules) {
        return new Group(name, method, reason, otherRules, passedOver, inventsValues);
    }
}
