package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Origin;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A rule or a query with the meaning that the user gave it, before it is normalised.
 *
 * @param branches the body as a disjunction of conjunctions
 * @param nullIsConstant whether null joins with null here, as it does in a printed normal form
 */
public record Clause(
        Atom head,
        Map<Integer, Aggregate> aggregates,
        List<List<Literal>> branches,
        Origin origin,
        boolean nullIsConstant) {
    public Predicate predicate() {
        return head.predicate();
    }

    /** The atoms of all branches, negated or not. */
    public List<Atom> atoms() {
        List<Atom> atoms = new ArrayList<>();
        branches.forEach(branch -> branch.forEach(literal -> literal.addAtoms(atoms)));
        return atoms;
    }

    /** The variables of the head and of the literals that are not negated. The others belong to their negation. */
    public static Set<Variable> scope(Set<Variable> outer, List<Literal> body) {
        Set<Variable> scope = new LinkedHashSet<>(outer);
        body.stream().filter(literal -> !(literal instanceof Negation)).forEach(literal -> literal.addVariables(scope));
        return scope;
    }

    /** Whether the head has aggregates, and each is a min or a max. */
    public boolean hasOnlyExtremes() {
        return !aggregates.isEmpty() && aggregates.values().stream().allMatch(Aggregate::isExtreme);
    }

    /** The min and max that hold for every rule and row of a predicate, or none if its rules do not agree on them. */
    public static Map<Integer, Aggregate> sharedExtremes(List<Clause> clauses) {
        List<Clause> aggregating =
                clauses.stream().filter(clause -> !clause.aggregates.isEmpty()).toList();
        boolean agree = !aggregating.isEmpty()
                && aggregating.stream()
                        .allMatch(clause ->
                                clause.hasOnlyExtremes() && clause.aggregates.equals(aggregating.get(0).aggregates));
        return agree ? aggregating.get(0).aggregates : Map.of();
    }
}
