package dev.hornbeam.engine.plan;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.transform.Pass;
import dev.hornbeam.transform.Rewriting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Plans a query group by group, from the query down, since a group's method depends on how it is called. */
public final class Planner {
    private final Program program;
    private final Modes modes;
    private final Strategy strategy;
    private final Set<Pass> skipped;
    private final GoalForms forms;
    private final Map<Predicate, Set<Adorned>> calls = new HashMap<>();

    /** The predicate that serves each call; it may take fewer bindings than the call has. */
    private final Map<Predicate, Predicate> servedBy = new HashMap<>();

    /** Which rewritten recursions an evaluator takes as goals. Any other gets magic sets, on the rules as they were written. */
    public interface GoalForms {
        GoalForms ALL = group -> true;

        boolean include(Program group);
    }

    private Planner(Program program, Strategy strategy, Set<Pass> skipped, GoalForms forms) {
        this.forms = forms;
        this.program = program;
        this.modes = new Modes(program, null);
        this.strategy = strategy;
        this.skipped = skipped;
    }

    public static Plan plan(CheckedProgram checked, Query query, Strategy strategy, Set<Pass> skipped) {
        return plan(checked, query, strategy, skipped, GoalForms.ALL);
    }

    public static Plan plan(
            CheckedProgram checked, Query query, Strategy strategy, Set<Pass> skipped, GoalForms forms) {
        return plan(checked, checked.normalised(), query, query.goal(), strategy, skipped, forms);
    }

    /** Plans for any number of calls of one predicate with one binding, which must be safe. */
    public static Plan forCalls(CheckedProgram checked, Predicate predicate, Binding binding) {
        List<Term> arguments = IntStream.range(0, predicate.arity())
                .<Term>mapToObj(i -> new Variable("X" + (i + 1)))
                .toList();
        Predicate caller = new Predicate.Answer(checked.queries().size(), predicate.arity());
        Rule call = new Rule(
                new Atom(caller, arguments),
                List.of(new Atom(predicate, arguments)),
                checked.clauses().get(checked.clauses().size() - 1).origin());
        return plan(
                checked,
                checked.normalised().redefine(Map.of(caller, List.of(call))),
                new Query(caller, List.of(), predicate.userName()),
                new Adorned(caller, binding),
                Strategy.AUTO,
                Set.of(),
                GoalForms.ALL);
    }

    private static Plan plan(
            CheckedProgram checked,
            Program program,
            Query query,
            Adorned asked,
            Strategy strategy,
            Set<Pass> skipped,
            GoalForms forms) {
        Adorned goal = withoutCopying(program, asked);
        Planner planner = new Planner(program.withGoals(List.of(goal)), strategy, skipped, forms);
        planner.request(goal);
        List<Set<Predicate>> members = new ArrayList<>(planner.program.groups());
        Collections.reverse(members);
        List<Group> groups = new ArrayList<>();
        members.forEach(group -> planner.plan(group).ifPresent(groups::add));
        Collections.reverse(groups);
        return new Plan(
                checked,
                query,
                planner.link(groups),
                (Adorned) planner.servedBy.getOrDefault(goal, goal),
                planner.modes);
    }

    /** A query that only lists a derived relation, perhaps under other names, is answered by that relation. */
    private static Adorned withoutCopying(Program program, Adorned goal) {
        Predicate listed = goal.of();
        for (Set<Predicate> passed = new HashSet<>(); passed.add(listed); ) {
            List<Rule> rules = program.rulesOf(listed);
            if (rules.size() == 1
                    && rules.get(0).aggregates().isEmpty()
                    && !program.coinductive().contains(listed)
                    && rules.get(0).body().size() == 1
                    && rules.get(0).body().get(0) instanceof Atom call
                    && program.defines(call.predicate())
                    && call.arguments().equals(rules.get(0).head().arguments())
                    && call.variables().size() == goal.arity()) {
                listed = call.predicate();
            }
        }
        return new Adorned(listed, goal.binding());
    }

    private void request(Adorned call) {
        calls.computeIfAbsent(call.of(), unused -> new LinkedHashSet<>()).add(call);
    }

    private Optional<Group> plan(Set<Predicate> members) {
        List<Adorned> entries = members.stream()
                .flatMap(member -> calls.getOrDefault(member, Set.of()).stream())
                .toList();
        if (entries.isEmpty()) {
            return Optional.empty();
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        members.forEach(member -> definitions.put(member, program.rulesOf(member)));
        Group group = new GroupPlanner(
                        new Program(definitions, program.coinductive(), entries),
                        modes,
                        Rewriting.forQuery(modes, this::view),
                        skipped)
                .plan(strategy, forms);
        for (int i = 0; i < entries.size(); i++) {
            servedBy.put(entries.get(i), group.rules().goals().get(i).of());
        }
        for (Rule rule : group.rules().rules()) {
            for (Atom atom : rule.atoms()) {
                if (atom.predicate() instanceof Adorned call && !group.rules().defines(call)) {
                    request(call);
                }
            }
        }
        return Optional.of(group);
    }

    private Optional<List<Rule>> view(Predicate predicate) {
        List<Rule> rules = program.rulesOf(predicate);
        boolean selects = program.defines(predicate)
                && program.isPlain(Set.of(predicate))
                && modes.isSelfSufficient(predicate)
                && rules.stream()
                        .allMatch(rule -> rule.atoms().size() == 1
                                && rule.leadingAtom()
                                        .filter(atom -> atom.predicate() instanceof Stored)
                                        .isPresent());
        return selects ? Optional.of(rules) : Optional.empty();
    }

    /** Points each call at the predicate that serves it. */
    private List<Group> link(List<Group> groups) {
        Set<Predicate> solvedAsGoals = new HashSet<>();
        List<Group> linked = new ArrayList<>();
        for (Group unlinked : groups) {
            Program own = unlinked.rules();
            Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
            own.definitions()
                    .forEach((predicate, rules) -> definitions.put(
                            predicate,
                            rules.stream()
                                    .map(rule -> rule.rename(called ->
                                            own.defines(called) ? called : servedBy.getOrDefault(called, called)))
                                    .toList()));
            Group group = unlinked.with(own.redefine(definitions));
            if (strategy == Strategy.AUTO
                    && group.method() == Group.Method.SEMI_NAIVE
                    && startsFromBindings(group.rules(), solvedAsGoals)) {
                group = group.with(Group.Method.GOAL_TERMINATION, "it starts from bound values");
            }
            if (group.method() == Group.Method.GOAL_TERMINATION) {
                solvedAsGoals.addAll(definitions.keySet());
            }
            linked.add(group);
        }
        return linked;
    }

    /** Whether rules without recursion or aggregates look up a constant, or end in a bound call that may be a search. */
    private static boolean startsFromBindings(Program group, Set<Predicate> solvedAsGoals) {
        List<Rule> rules = group.rules();
        if (rules.stream()
                .anyMatch(rule -> !rule.aggregates().isEmpty()
                        || rule.atoms().stream().anyMatch(atom -> group.defines(atom.predicate())))) {
            return false;
        }
        return rules.stream()
                .flatMap(rule -> rule.positiveAtoms().stream())
                .anyMatch(atom -> solvedAsGoals.contains(atom.predicate())
                        || atom.arguments().stream().anyMatch(Constant.class::isInstance));
    }
}
