package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks that recursion passes through no negation, through no aggregate but one min or max, and mixes no fixpoints. */
final class Stratification {
    /** A call from a clause. */
    private record Edge(Clause clause, Atom call, boolean negated) {
        Predicate to() {
            return call.predicate();
        }
    }

    private final Map<Predicate, List<Clause>> clauses;
    private final Map<Predicate, List<Edge>> edges = new LinkedHashMap<>();
    private final Set<Predicate> coinductive;
    private final Findings findings;

    /** Whether a predicate is one that no declaration of ours can name. */
    private final java.util.function.Predicate<Predicate> isForeign;

    private Stratification(Map<Predicate, List<Clause>> clauses, Signatures signatures, Findings findings) {
        this.isForeign = predicate -> !(predicate instanceof Predicate.Answer)
                && (signatures.of(predicate).isTyped || signatures.of(predicate).isHidden);
        this.clauses = clauses;
        this.coinductive = signatures.coinductive();
        this.findings = findings;
        clauses.forEach((predicate, own) -> edges.put(
                predicate,
                own.stream().flatMap(clause -> edgesOf(clause).stream()).toList()));
    }

    /** Returns the members of the groups that are declared acyclic, which are let off. */
    static Set<Predicate> check(Map<Predicate, List<Clause>> clauses, Signatures signatures, Findings findings) {
        Stratification graph = new Stratification(clauses, signatures, findings);
        Set<Predicate> acyclic = new HashSet<>();
        for (Set<Predicate> group : Components.of(
                clauses.keySet(),
                predicate -> graph.from(predicate).stream().map(Edge::to).toList())) {
            if (Collections.disjoint(group, signatures.acyclic())
                    || !Collections.disjoint(group, signatures.coinductive())) {
                graph.checkGroup(group);
            } else {
                acyclic.addAll(group);
            }
        }
        return acyclic;
    }

    private static List<Edge> edgesOf(Clause clause) {
        List<Edge> found = new ArrayList<>();
        for (List<Literal> branch : clause.branches()) {
            for (Literal literal : branch) {
                List<Atom> calls = new ArrayList<>();
                literal.addAtoms(calls);
                calls.forEach(call -> found.add(new Edge(clause, call, literal instanceof Negation)));
            }
        }
        return found;
    }

    private List<Edge> from(Predicate predicate) {
        return edges.getOrDefault(predicate, List.of());
    }

    private void checkGroup(Set<Predicate> group) {
        for (Predicate member : group) {
            int extremes = Clause.sharedExtremes(clauses.getOrDefault(member, List.of()))
                    .size();
            for (Edge edge : from(member)) {
                if (group.contains(edge.to()) && reported(edge, extremes, group)) {
                    return;
                }
            }
        }
    }

    private boolean reported(Edge edge, int extremes, Set<Predicate> group) {
        Predicate caller = edge.clause().predicate();
        String name = caller.userName();
        boolean aggregates = extremes > 0 || !edge.clause().aggregates().isEmpty();
        String offer = coinductive.contains(caller) || isForeign.test(caller)
                ? ""
                : "if no fact depends on itself that way, declare :- acyclic " + Printer.text(name) + "/"
                        + caller.arity() + ". Otherwise ";
        if (edge.negated()) {
            report(
                    Code.NOT_STRATIFIED,
                    edge,
                    group,
                    name + " depends on its own negation",
                    offer + "take one of these calls out of the cycle");
        } else if (aggregates && (extremes != 1 || coinductive.contains(caller))) {
            report(
                    Code.NOT_STRATIFIED,
                    edge,
                    group,
                    isForeign.test(caller)
                            ? "this aggregate ranges over rows that depend on its own result"
                            : name + " is an aggregate over rows that depend on " + name + " itself",
                    offer + "only one min or max, the same in all rules of an ordinary predicate, may be recursive");
        } else if (coinductive.contains(caller) && !coinductive.contains(edge.to())) {
            report(
                    Code.BAD_COINDUCTION,
                    edge,
                    group,
                    "the coinductive " + name + " and the ordinary " + edge.to().userName() + " call each other",
                    "declare all of these coinductive, or none");
        } else {
            return false;
        }
        return true;
    }

    private void report(Code code, Edge first, Set<Predicate> group, String message, String remedy) {
        Diagnostic diagnostic = new Diagnostic(code, first.clause().origin().of(first.call()), message, remedy);
        for (Edge edge : cycleThrough(first, group)) {
            String verb =
                    edge.negated() ? " negates " : edge.clause().aggregates().isEmpty() ? " calls " : " aggregates ";
            diagnostic = diagnostic.withNote(
                    edge.clause().origin().of(edge.call()),
                    edge.clause().predicate().userName() + verb + edge.to().userName());
        }
        findings.add(diagnostic);
    }

    /** A shortest cycle that begins with the edge. */
    private Deque<Edge> cycleThrough(Edge first, Set<Predicate> group) {
        Map<Predicate, Edge> reachedBy = new HashMap<>(Map.of(first.to(), first));
        Deque<Predicate> frontier = new ArrayDeque<>(List.of(first.to()));
        while (!frontier.isEmpty()) {
            for (Edge edge : from(frontier.remove())) {
                if (group.contains(edge.to()) && reachedBy.putIfAbsent(edge.to(), edge) == null) {
                    frontier.add(edge.to());
                }
            }
        }
        Deque<Edge> cycle = new ArrayDeque<>();
        Predicate at = first.clause().predicate();
        while (!at.equals(first.to())) {
            cycle.push(requireNonNull(reachedBy.get(at)));
            at = cycle.element().clause().predicate();
        }
        cycle.push(first);
        return cycle;
    }
}
