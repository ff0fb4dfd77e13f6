package dev.hornbeam.transform;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Finds the columns whose value a recursion only hands on: every call of the group has there what its rule's head has. The rows
 * for one such value then depend on no others, and make a fixpoint of their own.
 *
 * <pre>
 * path(T, X, Y) :- path(T, X, Z), link(T, Z, Y).     hands on T, and also X
 * </pre>
 */
public final class HandedOn {
    private HandedOn() {}

    /** The column of each member of a group that goes with the given one, if the group hands that on. No aggregate stands in it. */
    public static Optional<Map<Predicate, Integer>> columns(
            Program program, Set<Predicate> group, Predicate member, int column) {
        Map<Predicate, Integer> columns = new HashMap<>();
        columns.put(member, column);
        Deque<Predicate> unchecked = new ArrayDeque<>(List.of(member));
        while (!unchecked.isEmpty()) {
            Predicate predicate = unchecked.remove();
            int own = requireNonNull(columns.get(predicate));
            if (program.aggregated(predicate).contains(own)) {
                return Optional.empty();
            }
            for (Rule rule : program.rulesOf(predicate)) {
                Term value = rule.head().argument(own);
                for (Atom call : rule.atoms()) {
                    if (!group.contains(call.predicate())) {
                        continue;
                    }
                    Integer known = columns.get(call.predicate());
                    int place = known != null ? known : call.arguments().indexOf(value);
                    if (place < 0 || !call.argument(place).equals(value)) {
                        return Optional.empty();
                    } else if (known == null) {
                        columns.put(call.predicate(), place);
                        unchecked.add(call.predicate());
                    }
                }
            }
        }
        return Optional.of(columns);
    }
}
