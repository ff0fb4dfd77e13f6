package dev.hornbeam.language.logic;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A normalised Horn rule, in which null is a constant like any other.
 *
 * <p>{@code aggregates} maps positions of the head to the aggregate there. If it is one min or max, every rule of the
 * predicate has it, and the best value over all of them counts. Otherwise the rule is its predicate's only one, and
 * its body is one atom, over whose distinct rows the aggregates range.
 */
public record Rule(Atom head, Map<Integer, Aggregate> aggregates, List<Literal> body, Origin origin)
        implements Serializable {
    /** The most literals that a body may have. */
    public static final int MAX_BODY = 256;

    public Rule(Atom head, List<Literal> body, Origin origin) {
        this(head, Map.of(), body, origin);
    }

    public Predicate predicate() {
        return head.predicate();
    }

    public Rule withHead(Atom other) {
        return new Rule(other, aggregates, body, origin);
    }

    public Rule withBody(List<Literal> other) {
        return new Rule(head, aggregates, List.copyOf(other), origin);
    }

    public Rule substitute(Function<Variable, Term> replacement) {
        return new Rule(head.substitute(replacement), aggregates, Literal.substitute(body, replacement), origin);
    }

    /** Replaces the predicates of the head and of every atom in the body. */
    public Rule rename(UnaryOperator<Predicate> replacement) {
        UnaryOperator<Atom> renamed = atom -> atom.on(replacement.apply(atom.predicate()));
        return new Rule(
                renamed.apply(head),
                aggregates,
                body.stream().map(literal -> literal.mapAtoms(renamed)).toList(),
                origin);
    }

    public List<Atom> positiveAtoms() {
        return Literal.positiveAtoms(body);
    }

    /** The atoms of the body, negated or not. */
    public List<Atom> atoms() {
        List<Atom> atoms = new ArrayList<>();
        for (Literal literal : body) {
            literal.addAtoms(atoms);
        }
        return atoms;
    }

    /** The first positive atom. Only tests and computations stand before it. */
    public Optional<Atom> leadingAtom() {
        return positiveAtoms().stream().findFirst();
    }

    public List<Literal> bodyWithout(Literal literal) {
        List<Literal> rest = new ArrayList<>(body);
        rest.remove(literal);
        return rest;
    }

    /** Each occurrence of a variable, from left to right. */
    public List<Variable> occurrences() {
        List<Variable> found = new ArrayList<>();
        head.addVariables(found);
        body.forEach(literal -> literal.addVariables(found));
        return found;
    }

    /** A copy number above that of every variable here. */
    public int firstUnusedCopy() {
        return 1 + occurrences().stream().mapToInt(Variable::copy).max().orElse(0);
    }

    public boolean computes() {
        return body.stream().anyMatch(Literal::computes);
    }

    /** Whether the head holds a single min or max. */
    public boolean keepsBest() {
        return aggregates.size() == 1 && aggregates.values().iterator().next().isExtreme();
    }

    /** Whether its aggregates range over every binding of the body, as a count or a sum does. */
    public boolean isTotal() {
        return !aggregates.isEmpty() && !keepsBest();
    }

    /** A value that is equal for two rules if they differ only in the names of their variables. */
    public Shape shape() {
        Map<Variable, Term> numbered = new HashMap<>();
        Rule renamed = substitute(
                variable -> numbered.computeIfAbsent(variable, unused -> new Variable("V", numbered.size())));
        return new Shape(renamed.head, aggregates, Set.copyOf(renamed.body));
    }

    /** A rule up to the names of its variables. */
    public record Shape(Atom head, Map<Integer, Aggregate> aggregates, Set<Literal> body) {}

    @Override
    public String toString() {
        return new Printer().rule(this);
    }
}
