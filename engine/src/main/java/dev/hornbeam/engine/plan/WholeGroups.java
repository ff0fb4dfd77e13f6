package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.transform.SelectionPushdown;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Rewrites the groups of a plan that are computed whole, once it is known which those are. */
final class WholeGroups {
    /** The groups stand each after those that it calls, and the {@code narrowed} predicates have only some of their rows. */
    record Refined(List<Group> groups, Set<Predicate> narrowed) {}

    private WholeGroups() {}

    /** Pushes selections down, and makes each recursion a group by itself.  */
    static Refined refine(List<Group> groups, Adorned answer, Set<Predicate> shared) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        Map<Predicate, Group> groupOf = new HashMap<>();
        Set<Predicate> semiNaive = new HashSet<>();
        for (Group group : groups) {
            definitions.putAll(group.rules().definitions());
            group.predicates().forEach(predicate -> groupOf.put(predicate, group));
            semiNaive.addAll(group.method() == Group.Method.SEMI_NAIVE ? group.predicates() : Set.of());
        }
        if (semiNaive.isEmpty()) {
            return new Refined(groups, Set.of());
        }
        Set<Predicate> needed = new HashSet<>(shared);
        needed.add(answer);
        Program all = new Program(definitions, Set.of(), List.of(new Adorned(answer, answer.binding())));
        SelectionPushdown.Result pushed = SelectionPushdown.apply(
                all,
                semiNaive.stream()
                        .filter(predicate ->
                                !requireNonNull(groupOf.get(predicate)).hasGate())
                        .collect(toSet()),
                needed);
        Program rules = pushed.program();
        List<Group> refined = new ArrayList<>();
        // A group of any other method stays in one piece, so its predicates all need one another.
        Function<Predicate, List<Predicate>> needs = predicate -> {
            List<Predicate> callees = rules.callees(predicate);
            Set<Predicate> members = requireNonNull(groupOf.get(predicate)).predicates();
            Predicate first = members.iterator().next();
            if (!semiNaive.contains(predicate)) {
                callees.addAll(predicate.equals(first) ? members : Set.of(first));
            }
            return callees;
        };
        for (Set<Predicate> members : Components.<Predicate>of(List.of(answer), needs)) {
            Group group = requireNonNull(groupOf.get(members.iterator().next()));
            refined.add(group.method() == Group.Method.SEMI_NAIVE ? part(group, members, pushed) : group);
        }
        return new Refined(recursionsLast(refined), pushed.narrowed());
    }

    /** All that does not need a recursion goes before it, since its size may show that little of the recursion is wanted. */
    private static List<Group> recursionsLast(List<Group> groups) {
        Map<Predicate, Integer> depths = new HashMap<>();
        for (Group group : groups) {
            int below = group.callees().stream()
                    .mapToInt(callee -> depths.getOrDefault(callee, 0))
                    .max()
                    .orElse(0);
            int depth = below + (group.isRecursive() ? 1 : 0);
            group.predicates().forEach(member -> depths.put(member, depth));
        }
        return groups.stream()
                .sorted(Comparator.comparing(
                        group -> depths.get(group.predicates().iterator().next())))
                .toList();
    }

    private static Group part(Group group, Set<Predicate> members, SelectionPushdown.Result pushed) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Predicate predicate : group.predicates()) {
            if (members.contains(predicate)) {
                definitions.put(predicate, pushed.program().rulesOf(predicate));
            }
        }
        Group part = group.with(new Program(definitions, Set.of(), List.of()));
        return Collections.disjoint(members, pushed.narrowed())
                ? part
                : part.with(group.method(), group.reason() + ", but for those that its caller would refuse");
    }
}
