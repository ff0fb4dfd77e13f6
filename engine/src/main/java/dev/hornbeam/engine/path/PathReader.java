package dev.hornbeam.engine.path;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a recursive rule as a path. Its stops are the variables that join, and the literals between two stops are one step.
 * No step joins on anything else, so none has more pairs than a relation that it reads has rows.
 */
final class PathReader {
    private final Rule rule;
    private final Chains chains;
    private final Set<Variable> stops;

    /** The literals that are still to be placed, by the stops that they touch. */
    private final Map<Set<Variable>, List<Literal>> pieces = new LinkedHashMap<>();

    PathReader(Rule rule, Chains chains) {
        this.rule = rule;
        this.chains = chains;
        this.stops = rule.head().variables();
        Set<Variable> seen = new HashSet<>();
        for (Atom atom : rule.positiveAtoms()) {
            atom.variables().stream()
                    .filter(variable -> !seen.add(variable) || chains.isOwn(atom))
                    .forEach(stops::add);
        }
    }

    Optional<Chain> read() {
        if (rule.head().variables().size() != 2 || !rule.body().stream().allMatch(this::isPlain)) {
            return Optional.empty();
        }
        Variable start = (Variable) rule.head().argument(0);
        Variable end = (Variable) rule.head().argument(1);
        List<Literal> body = new ArrayList<>(rule.body());
        boolean endsDiffer = body.removeIf(literal -> literal instanceof Condition test
                && test.comparison() == Comparison.NOT_EQUAL
                && test.variables().equals(Set.of(start, end)));
        for (Literal literal : body) {
            Set<Variable> touched = stopsOf(literal);
            pieces.computeIfAbsent(touched.isEmpty() ? Set.of(end) : touched, unused -> new ArrayList<>())
                    .add(literal);
        }
        List<Link> links = new ArrayList<>();
        Variable at = start;
        while (addFilter(at, links)) {
            if (at.equals(end)) {
                return pieces.isEmpty() ? Optional.of(new Chain(rule, links, endsDiffer)) : Optional.empty();
            }
            at = addStep(at, links);
            if (at == null) {
                break;
            }
        }
        return Optional.empty();
    }

    /** Whether the literal can run on its own: it makes no value, raises no error, and needs no caller. */
    private boolean isPlain(Literal literal) {
        Atom call = BodyOrder.callIn(literal);
        return call == null
                ? !literal.computes() && !(literal instanceof Assignment)
                : call.predicate().isWhole();
    }

    /** A test on a variable that does not join belongs with the atom that binds it. */
    private Set<Variable> stopsOf(Literal literal) {
        Set<Variable> own = literal.variables();
        Set<Variable> touched = new HashSet<>(own);
        own.removeAll(stops);
        rule.positiveAtoms().stream()
                .filter(atom -> !Collections.disjoint(atom.variables(), own))
                .forEach(atom -> atom.addVariables(touched));
        touched.retainAll(stops);
        return touched;
    }

    private boolean addFilter(Variable at, List<Link> links) {
        List<Literal> tests = pieces.remove(Set.of(at));
        if (tests != null) {
            links.add(new Link.Filter(piece(at, at, tests)));
        }
        return tests == null || (tests.stream().noneMatch(chains::isOwn) && isClosed(tests, Set.of(at)));
    }

    /** Returns the next stop, or null if there is not just one way on. */
    private @Nullable Variable addStep(Variable at, List<Link> links) {
        List<Set<Variable>> ways =
                pieces.keySet().stream().filter(touched -> touched.contains(at)).toList();
        if (ways.size() != 1 || ways.get(0).size() != 2) {
            return null;
        }
        Variable next = ways.get(0).stream()
                .filter(stop -> !stop.equals(at))
                .findFirst()
                .orElseThrow();
        List<Literal> literals = requireNonNull(pieces.remove(ways.get(0)));
        List<Atom> atoms = Literal.positiveAtoms(literals);
        if (atoms.isEmpty()
                || !isClosed(literals, Set.of())
                || (literals.size() > 1 && literals.stream().anyMatch(chains::isOwn))) {
            return null;
        }
        Atom first = atoms.get(0);
        boolean backwards = first.arguments().indexOf(next) < first.arguments().indexOf(at);
        Link link = chains.isOwn(first)
                ? new Link.Recursive(first.predicate(), false)
                : chains.fixed(List.of(backwards ? piece(next, at, literals) : piece(at, next, literals)));
        links.add(backwards ? link.reversed() : link);
        return next;
    }

    /** Whether the literals bind all of their variables but those given. */
    private static boolean isClosed(List<Literal> literals, Set<Variable> given) {
        Set<Variable> bound = new HashSet<>(given);
        Literal.positiveAtoms(literals).forEach(atom -> atom.addVariables(bound));
        return literals.stream().allMatch(literal -> bound.containsAll(literal.variables()));
    }

    private Rule piece(Variable from, Variable to, List<Literal> literals) {
        return rule.withHead(new Atom(rule.predicate(), List.of(from, to))).withBody(literals);
    }
}
