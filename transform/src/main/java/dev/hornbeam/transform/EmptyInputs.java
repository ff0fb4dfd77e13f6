package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Drops the rules that cannot hold, since they read an empty table or a predicate that has no rule left.
 *
 * <pre>
 * p(X) :- e(X).   p(X) :- none(X).   q(X) :- p(X), none(X).     becomes     p(X) :- e(X).
 * </pre>
 */
public final class EmptyInputs {
    private EmptyInputs() {}

    /** The definitions of some groups, which stand each after those that it calls. */
    public static Map<Predicate, List<Rule>> drop(
            Program program, List<Set<Predicate>> groups, java.util.function.Predicate<Predicate> isEmptyTable) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        // A coinductive predicate needs no rule to start from, and an aggregate over nothing may still have a row.
        Set<Predicate> inhabited = new HashSet<>(program.coinductive());
        java.util.function.Predicate<Rule> mayHold = rule -> rule.isTotal()
                || rule.positiveAtoms().stream()
                        .map(Atom::predicate)
                        .allMatch(read -> read instanceof Stored ? !isEmptyTable.test(read) : inhabited.contains(read));
        for (Set<Predicate> group : groups) {
            for (int before = -1; before != inhabited.size(); ) {
                before = inhabited.size();
                for (Predicate member : group) {
                    if (!inhabited.contains(member)
                            && program.rulesOf(member).stream().anyMatch(mayHold)) {
                        inhabited.add(member);
                    }
                }
            }
            group.forEach(member -> definitions.put(
                    member, program.rulesOf(member).stream().filter(mayHold).toList()));
        }
        return definitions;
    }
}
