package dev.hornbeam.transform.plan;

import dev.hornbeam.transform.check.CheckedProgram;
import dev.hornbeam.transform.check.Query;
import dev.hornbeam.transform.check.Relation;
import dev.hornbeam.transform.logic.Literal.Atom;
import dev.hornbeam.transform.logic.Predicate.Adorned;
import dev.hornbeam.transform.logic.Predicate.Stored;
import dev.hornbeam.transform.logic.Rule;
import dev.hornbeam.transform.order.Modes;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * How one query will be answered.
 *
 * @param groups each after those that it calls
 * @param answer the predicate whose rows are the answers
 */
public record Plan(CheckedProgram program, Query query, List<Group> groups, Adorned answer, Modes modes) {
    /** The relations whose rows the plan reads. */
    public List<Relation> storedRelations() {
        Set<String> names = new LinkedHashSet<>();
        for (Group group : groups) {
            for (Rule rule : group.rules().rules()) {
                for (Atom atom : rule.atoms()) {
                    if (atom.predicate() instanceof Stored stored) {
                        names.add(stored.name());
                    }
                }
            }
        }
        return names.stream().map(program::relation).toList();
    }
}
