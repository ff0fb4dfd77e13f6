package dev.hornbeam.engine.plan;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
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
