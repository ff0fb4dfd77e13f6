package dev.hornbeam.language.logic;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Tarjan's strongly connected components, on an explicit stack so that long chains of rules are fine. */
public final class Components<T> {
    private final Function<T, ? extends Collection<T>> successors;
    private final Map<T, Visit> visits = new HashMap<>();
    private final Deque<Visit> path = new ArrayDeque<>();
    private final List<Visit> unassigned = new ArrayList<>();
    private final List<Set<T>> found = new ArrayList<>();

    private Components(Function<T, ? extends Collection<T>> successors) {
        this.successors = successors;
    }

    /** The components reachable from {@code roots}, each after all those that it points to. */
    public static <T> List<Set<T>> of(Collection<T> roots, Function<T, ? extends Collection<T>> successors) {
        Components<T> search = new Components<>(successors);
        for (T root : roots) {
            if (!search.visits.containsKey(root)) {
                search.from(root);
            }
        }
        return search.found;
    }

    private void from(T root) {
        enter(root);
        while (!path.isEmpty()) {
            Visit visit = path.element();
            if (!visit.pending.hasNext()) {
                leave(path.pop());
                continue;
            }
            T next = visit.pending.next();
            Visit seen = visits.get(next);
            if (seen == null) {
                enter(next);
            } else if (!seen.assigned) {
                visit.lowest = Math.min(visit.lowest, seen.position);
            }
        }
    }

    private void enter(T node) {
        Visit visit = new Visit(node);
        visits.put(node, visit);
        unassigned.add(visit);
        path.push(visit);
    }

    private void leave(Visit visit) {
        if (visit.lowest < visit.position) {
            path.element().lowest = Math.min(path.element().lowest, visit.lowest);
            return;
        }
        List<Visit> members = unassigned.subList(visit.position, unassigned.size());
        Set<T> component = new LinkedHashSet<>();
        for (Visit member : members) {
            member.assigned = true;
            component.add(member.node);
        }
        members.clear();
        found.add(component);
    }

    private final class Visit {
        final T node;
        final Iterator<T> pending;
        final int position = unassigned.size();
        int lowest = position;
        boolean assigned;

        Visit(T node) {
            this.node = node;
            this.pending = successors.apply(node).iterator();
        }
    }
}
