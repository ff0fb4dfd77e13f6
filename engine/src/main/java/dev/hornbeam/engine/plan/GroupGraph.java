package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which groups of a plan read which. A group is known by its place in the plan. */
final class GroupGraph {
    private final List<Group> groups;
    private final Set<Predicate> readFromOutside;
    private final Set<Predicate> recursing = new HashSet<>();
    private final Map<Predicate, Integer> placeOf = new HashMap<>();
    private final IdentityHashMap<Group, List<Group>> readers = new IdentityHashMap<>();

    /** The groups stand each after those that it calls. */
    GroupGraph(List<Group> groups, Set<Predicate> readFromOutside) {
        this.groups = groups;
        this.readFromOutside = readFromOutside;
        for (int place = 0; place < groups.size(); place++) {
            Group group = groups.get(place);
            for (int producer : producersOf(group)) {
                readers.computeIfAbsent(groups.get(producer), unused -> new ArrayList<>())
                        .add(group);
            }
            if (group.isRecursive() || !Collections.disjoint(group.callees(), recursing)) {
                recursing.addAll(group.predicates());
            }
            for (Predicate predicate : group.predicates()) {
                placeOf.put(predicate, place);
            }
        }
    }

    Group group(int place) {
        return groups.get(place);
    }

    /** Whether the group, or one beneath it, is recursive. */
    boolean recurses(Group group) {
        return !Collections.disjoint(group.predicates(), recursing);
    }

    /** The other groups that it reads or calls. */
    Set<Integer> producersOf(Group group) {
        Set<Integer> producers = new HashSet<>();
        for (Predicate callee : group.callees()) {
            Integer place = placeOf.get(callee);
            if (place != null) {
                producers.add(place);
            }
        }
        return producers;
    }

    /** Whether the group is computed whole, and none but the given ones need its rows. */
    boolean isReadOnlyBy(Group group, List<Group> some) {
        return group.isWhole()
                && Collections.disjoint(group.predicates(), readFromOutside)
                && readers.getOrDefault(group, List.of()).stream().allMatch(reader -> isAmong(reader, some));
    }

    @SuppressWarnings("ReferenceEquality") // Comparing groups by their rules would be slow, and tell no more.
    static boolean isAmong(Group group, List<Group> some) {
        return some.stream().anyMatch(other -> other == group);
    }
}
