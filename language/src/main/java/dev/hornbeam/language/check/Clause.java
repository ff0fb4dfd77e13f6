package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Origin;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A rule or a query with the meaning that the user gave it, before it is normalised.
 *
 * @param keys of each min_by and max_by, by its position
 * @param branches the body as a disjunction of conjunctions
 * @param nullIsConstant whether null joins with null here, as it does in a printed normal form
 */
public record Clause(
        Atom head,
        Map<Integer, Aggregate> aggregates,
        Map<Integer, Term> keys,
        List<List<Literal>> branches,
        Origin origin,
        boolean nullIsConstant) {
    public Predicate predicate() {
        return head.predicate();
    }

    Clause with(Atom otherHead, List<List<Literal>> otherBranches) {
        return new Clause(otherHead, aggregates, keys, otherBranches, origin, nullIsConstant);
    }

    /** A clause that gives the stored rows of this one's predicate. */
    public Clause ownRows() {
        List<Term> arguments = Term.variables(predicate().arity());
        Atom rows = new Atom(new Predicate.Stored(predicate().userName(), arguments.size()), arguments);
        return new Clause(rows.on(predicate()), Map.of(), Map.of(), List.of(List.of(rows)), origin, false);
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

    /** The variables of one of its branches. Branches that differ in them never give the same binding, even where a value is null. */
    public Set<Variable> variablesOf(List<Literal> branch) {
        return scope(head.variables(), branch);
    }

    /** Each set of variables that some branch has. */
    public List<Set<Variable>> variableSets() {
        return branches.stream().map(this::variablesOf).distinct().toList();
    }

    /** Whether the head has aggregates, and each is a min or a max. */
    public boolean hasOnlyExtremes() {
        return !aggregates.isEmpty() && aggregates.values().stream().allMatch(Aggregate::isExtreme);
    }

    /**
     * If a predicate's aggregates range over all of its rules and rows, and are not just min and max outside an acyclic group: those
     * rules and rows, each as a clause with the aggregates. Otherwise none.
     */
    public static List<Clause> pool(List<Clause> clauses, boolean hasRows, boolean isAcyclic) {
        Clause model = clauses.stream()
                .filter(clause -> isAcyclic
                        ? !clause.aggregates.isEmpty()
                        : !clause.keys.isEmpty()
                                && clause.aggregates.values().stream()
                                        .allMatch(each -> each.isExtreme() || each.hasKey()))
                .findFirst()
                .orElse(null);
        return model == null
                ? List.of()
                : Stream.concat(clauses.stream(), hasRows ? Stream.of(model.ownRows()) : Stream.empty())
                        .map(model::lend)
                        .toList();
    }

    private Clause lend(Clause other) {
        if (other.aggregates.equals(aggregates)) {
            return other;
        } else if (!other.aggregates.isEmpty()) {
            throw new InputException(
                    Code.BAD_AGGREGATE,
                    other.origin.span(),
                    "the aggregates of " + predicate().userName()
                            + " range over all of its rules, but this one has others",
                    "give each rule the same aggregates, or none");
        }
        Map<Integer, Term> theirs = new TreeMap<>();
        keys.forEach((position, key) -> theirs.put(
                position,
                other.head.argument(aggregates.keySet().stream()
                        .filter(shown -> requireNonNull(aggregates.get(shown)).isExtreme()
                                && head.argument(shown).equals(key))
                        .findFirst()
                        .orElseThrow(() -> new InputException(
                                Code.BAD_AGGREGATE,
                                origin.span(),
                                "the facts and plain rules of " + predicate().userName()
                                        + " have no key to be picked by",
                                "show the key in the head too, as in best(min(Price), min_by(Seller, Price))")))));
        return new Clause(other.head, aggregates, theirs, other.branches, other.origin, other.nullIsConstant);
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
