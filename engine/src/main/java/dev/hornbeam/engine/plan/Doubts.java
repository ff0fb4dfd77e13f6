package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.transform.HandedOn;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds where a plan's choice between goals and whole relations could turn out far worse than the other. */
final class Doubts {
    private final List<Group> groups;
    private final Predicate answer;
    private final Modes modes;
    private final Map<Predicate, Group> groupOf = new HashMap<>();

    /** The whole relations that the plan has in place of calls with bindings. */
    private final Set<Predicate> unbound = new HashSet<>();

    private final Set<Predicate> joining = new HashSet<>();
    private final Set<Predicate> computing = new HashSet<>();

    /** The groups stand each after those that it calls. */
    Doubts(List<Group> groups, Predicate answer, Modes modes) {
        this.groups = groups;
        this.answer = answer;
        this.modes = modes;
        for (Group group : groups) {
            List<Rule> rules = group.rules().rules();
            Set<Predicate> callees = group.callees();
            group.predicates().forEach(predicate -> groupOf.put(predicate, group));
            if (group.isRecursive()
                    || rules.stream().anyMatch(rule -> rule.positiveAtoms().size() > 1)
                    || !Collections.disjoint(callees, joining)) {
                joining.addAll(group.predicates());
            }
            if (rules.stream().anyMatch(Doubts::mayFail) || !Collections.disjoint(callees, computing)) {
                computing.addAll(group.predicates());
            }
        }
        findUnbound();
    }

    private static boolean mayFail(Rule rule) {
        return rule.computes()
                || rule.aggregates().containsValue(Aggregate.SUM)
                || rule.aggregates().containsValue(Aggregate.AVG);
    }

    /** Whether some whole relation may be far larger than what is asked of it. */
    boolean wholeMayBeTooMuch() {
        return !Collections.disjoint(unbound, joining) || wholeMayFail();
    }

    boolean wholeMayFail() {
        return !Collections.disjoint(unbound, computing);
    }

    /** Whether some goals may come to cover a relation that could be computed whole. */
    boolean goalsMayBeTooMany() {
        for (Group group : groups) {
            if (!group.isWhole()
                    && group.method() != Group.Method.GREATEST_FIXPOINT
                    && group.method() != Group.Method.SETTLING) {
                for (Adorned entry : group.rules().goals()) {
                    if (!entry.binding().isAllFree() && modes.isSelfSufficient(((Adorned) entry.of()).of())) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    private void findUnbound() {
        Set<Predicate> neededInFull = new HashSet<>(Set.of(answer));
        for (int place = groups.size() - 1; place >= 0; place--) {
            Group group = groups.get(place);
            int widest =
                    group.predicates().stream().mapToInt(Predicate::arity).max().orElse(0);
            // A group is needed in full only if a predicate of its highest arity is: one with fewer columns may use few
            // of that one's rows.
            boolean needed = group.predicates().stream()
                    .anyMatch(member -> member.arity() == widest && neededInFull.contains(member));
            if (group.isWhole()
                    && !needed
                    && group.predicates().stream().noneMatch(member -> member.hasRole(Predicate.Role.INSTANCES))) {
                unbound.addAll(group.predicates());
            }
            for (Rule rule : group.rules().rules()) {
                for (Atom atom : rule.positiveAtoms()) {
                    if (rule.predicate().isWhole() && takesEveryRow(rule, atom, group)) {
                        neededInFull.add(atom.predicate());
                    }
                }
            }
        }
    }

    /** Whether nothing in the rule could have given the atom a binding. */
    private boolean takesEveryRow(Rule rule, Atom atom, Group group) {
        if (group.rules().defines(atom.predicate())) {
            return false;
        }
        for (int column = 0; column < atom.arguments().size(); column++) {
            if (atom.argument(column) instanceof Constant constant && !isAlways(constant, atom.predicate(), column)) {
                return false;
            }
        }
        Set<Variable> variables = atom.variables();
        return rule.bodyWithout(atom).stream()
                .noneMatch(other -> (other instanceof Atom || other instanceof Assignment)
                        && !Collections.disjoint(
                                other instanceof Assignment assignment
                                        ? assignment.target().variables()
                                        : other.variables(),
                                variables));
    }

    /** Whether every row of a derived relation has the constant there, as it has once that is pushed down. */
    private boolean isAlways(Constant constant, Predicate predicate, int column) {
        Group group = groupOf.get(predicate);
        return group != null
                && HandedOn.columns(group.rules(), group.predicates(), predicate, column)
                        .filter(columns -> columns.keySet().stream()
                                .flatMap(member -> group.rules().rulesOf(member).stream())
                                .allMatch(rule -> !group.rules().callsIn(rule).isEmpty()
                                        || rule.head()
                                                .argument(requireNonNull(columns.get(rule.predicate())))
                                                .equals(constant)))
                        .isPresent();
    }
}
