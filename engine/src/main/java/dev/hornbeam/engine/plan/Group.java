package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.transform.Rewriting;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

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
        boolean inventsValues)
        implements Serializable {
    /** How a group is evaluated. */
    public enum Method {
        GOAL_TERMINATION,
        SEMI_NAIVE,
        MAGIC_SETS,
        AGGREGATION,
        GREATEST_FIXPOINT,
        SETTLING
    }

    public Set<Predicate> predicates() {
        return rules.definitions().keySet();
    }

    /** The predicates of other groups, and the stored ones, that its rules read or call. */
    public Set<Predicate> callees() {
        Set<Predicate> callees = new LinkedHashSet<>();
        for (Rule rule : rules.rules()) {
            for (Atom atom : rule.atoms()) {
                if (!rules.defines(atom.predicate())) {
                    callees.add(atom.predicate());
                }
            }
        }
        return callees;
    }

    /** Whether each of its rules only takes some rows of one table. */
    public boolean onlySelects() {
        return method == Method.SEMI_NAIVE
                && rules.rules().stream()
                        .allMatch(rule -> rule.positiveAtoms().size() == 1
                                && rule.positiveAtoms().get(0).predicate() instanceof Stored
                                && !rule.predicate().hasRole(Role.BINDINGS));
    }

    /** No sample tells which rows have a constant, so the estimates for such a group are mere guesses. */
    public boolean selectsByConstant() {
        return onlySelects()
                && rules.rules().stream()
                        .flatMap(rule -> rule.positiveAtoms().get(0).arguments().stream())
                        .anyMatch(Constant.class::isInstance);
    }

    public boolean hasGate() {
        return Program.gateIn(predicates()).isPresent();
    }

    public boolean isRecursive() {
        return rules.isRecursive(predicates());
    }

    /** Whether the engine for whole relations computes all of its rows. */
    public boolean isWhole() {
        return method == Method.SEMI_NAIVE
                || (method == Method.AGGREGATION
                        && predicates().stream().allMatch(Predicate::isWhole)
                        && callees().stream().allMatch(Predicate::isWhole));
    }

    public Group with(Method otherMethod, String otherReason) {
        return new Group(name, otherMethod, otherReason, rules, passedOver, inventsValues);
    }

    public Group with(Program otherRules) {
        return new Group(name, method, reason, otherRules, passedOver, inventsValues);
    }
}
