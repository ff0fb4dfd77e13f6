package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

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
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.DoubleStream;

/** The other plans of a query, and when each is worth trying. They differ in which bindings they pass into lower groups. */
public final class Alternatives {
    /** A linear recursion that is searched from a constant does about this much work for each stored row, at worst. */
    private static final int WORK_OF_A_SEARCH = 8;

    private final Question question;
    private final Passing passing;
    private final Map<Passing, Plan> made = new ConcurrentHashMap<>();
    private final boolean wholeMayBeTooMuch;
    private final boolean wholeMayFail;
    private final int workPerStoredRow;
    private final int writtenRules;

    /** The most values that a column has, of those that goals bind. */
    private final double keys;

    private final List<Group> groups;
    private final Predicate answer;

    private final Map<Predicate, Group> groupOf = new HashMap<>();

    /** The whole relations that the plan has in place of calls with bindings. */
    private final Set<Predicate> unbound = new HashSet<>();

    private final Set<Predicate> joining = new HashSet<>();
    private final Set<Predicate> computing = new HashSet<>();

    /** The groups stand each after those that it calls. */
    Alternatives(
            Question question,
            Passing passing,
            List<Group> groups,
            Predicate answer,
            Modes modes,
            Estimates estimates) {
        this.question = question;
        this.passing = passing;
        this.groups = groups;
        this.answer = answer;

        for (Group group : groups) {
            List<Rule> rules = group.rules().rules();
            Set<Predicate> callees = group.callees();
            group.predicates().forEach(predicate -> groupOf.put(predicate, group));
            if (group.isRecursive()
                    || rules.stream().anyMatch(rule -> rule.positiveAtoms().size() > 1)
                    || !Collections.disjoint(callees, joining)) {
                joining.addAll(group.predicates());
            }
            if (rules.stream().anyMatch(Alternatives::mayFail) || !Collections.disjoint(callees, computing)) {
                computing.addAll(group.predicates());
            }
        }
        findUnbound();
        this.writtenRules = (int) groups.stream()
                .flatMap(group -> group.rules().rules().stream())
                .map(rule -> rule.origin().span())
                .distinct()
                .count();
        boolean mayPassMore = passing == Passing.WHERE_IT_PAYS;
        this.wholeMayFail = mayPassMore && !Collections.disjoint(unbound, computing);
        this.wholeMayBeTooMuch = wholeMayFail || (mayPassMore && !Collections.disjoint(unbound, joining));
        List<Group> optional =
                groups.stream().filter(group -> couldBeWhole(group, modes)).toList();
        this.keys = optional.stream()
                .flatMap(group -> group.predicates().stream())
                .flatMapToDouble(member -> member instanceof Adorned call
                        ? Arrays.stream(call.binding().boundPositions())
                                .mapToDouble(estimates.ofWritten(call)::distinct)
                        : DoubleStream.empty())
                .max()
                .orElse(1);
        this.workPerStoredRow = optional.isEmpty() || question.options().strategy() == Strategy.GOAL
                ? 0
                : optional.stream().allMatch(Alternatives::isLinear) ? WORK_OF_A_SEARCH : 1;
    }

    /** That of the plan itself. */
    public Passing passing() {
        return passing;
    }

    /** The plan that reads the {@code finished} predicates as tables. */
    public Plan plan(Passing other, Set<Predicate> finished, Statistics statistics) {
        return finished.isEmpty()
                ? made.computeIfAbsent(other, unused -> Planner.plan(question, other, finished, statistics))
                : Planner.plan(question, other, finished, statistics);
    }

    private static boolean mayFail(Rule rule) {
        return rule.computes()
                || rule.aggregates().containsValue(Aggregate.SUM)
                || rule.aggregates().containsValue(Aggregate.AVG);
    }

    /** Whether some whole relation may be far larger than what is asked of it. */
    public boolean wholeMayBeTooMuch() {
        return wholeMayBeTooMuch;
    }

    /** Whether the plan computes with values that nobody asked about, and so may fail where passing every binding would not. */
    public boolean wholeMayFail() {
        return wholeMayFail;
    }

    /** Whether some goals may come to cover a relation that could be computed whole. */
    public boolean goalsMayBeTooMany() {
        return workPerStoredRow > 0;
    }

    /** How many of the user's rules the plan runs. */
    public int writtenRules() {
        return writtenRules;
    }

    /** Whether so many different goals ask for a good part of what the whole relations hold. */
    public boolean isCoveredBy(long goals) {
        return goals * BindingChoice.KEYS_PER_CALL >= keys;
    }

    /** How much work its goals may do for each stored row before they are taken to be too many. */
    public int workPerStoredRow() {
        return workPerStoredRow;
    }

    private static boolean couldBeWhole(Group group, Modes modes) {
        return !group.isWhole()
                && group.method() != Group.Method.GREATEST_FIXPOINT
                && group.method() != Group.Method.SETTLING
                && group.rules().goals().stream()
                        .anyMatch(entry ->
                                !entry.binding().isAllFree() && modes.isSelfSufficient(((Adorned) entry.of()).of()));
    }

    /** The helpers of magic sets do not count, since they stand for no call. */
    private static boolean isLinear(Group group) {
        return group.method() == Group.Method.MAGIC_SETS
                || group.rules().rules().stream()
                        .allMatch(rule -> group.rules().callsIn(rule).size() < 2);
    }

    /**
     * Whether every reader of a recursion joins it with a relation that has turned out to be small, so that a plan made now might
     * search it from those rows.
     */
    public boolean mayNowBeSearched(Group recursion, Set<Predicate> finishedSmall) {
        if (passing != Passing.WHERE_IT_PAYS || finishedSmall.isEmpty()) {
            return false;
        }
        Set<Predicate> small = new HashSet<>(finishedSmall);
        // The rows that are wanted of these decide which of the recursion's are. Readers stand after what they read.
        Set<Predicate> open = new HashSet<>(recursion.predicates());
        for (Group reader : groups) {
            if (!reader.rules().rules().isEmpty()
                    && reader.rules().rules().stream().allMatch(rule -> selectsFrom(rule, small))) {
                small.addAll(reader.predicates());
            }
            for (Rule rule : reader.rules().rules()) {
                for (Atom call : rule.atoms()) {
                    if (open.contains(call.predicate()) && !reader.rules().defines(call.predicate())) {
                        if (!reader.rules().callsIn(rule).isEmpty()) {
                            if (!startsFrom(reader, small)) {
                                return false;
                            }
                        } else if (rule.positiveAtoms().stream()
                                .noneMatch(other -> small.contains(other.predicate())
                                        && !Collections.disjoint(other.variables(), call.variables()))) {
                            open.addAll(reader.predicates());
                        }
                    }
                }
            }
        }
        return !open.contains(answer);
    }

    private static boolean selectsFrom(Rule rule, Set<Predicate> small) {
        return rule.positiveAtoms().stream()
                .anyMatch(atom -> small.contains(atom.predicate())
                        && atom.variables().containsAll(rule.head().variables()));
    }

    private static boolean startsFrom(Group recursion, Set<Predicate> small) {
        return recursion.rules().rules().stream()
                .filter(rule -> recursion.rules().callsIn(rule).isEmpty())
                .allMatch(exit -> exit.positiveAtoms().stream().anyMatch(atom -> small.contains(atom.predicate())));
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
