package dev.hornbeam.language.logic;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Normalised rules and the calls that will be made on them.
 *
 * @param definitions the rules of each derived predicate; one with an empty list is empty, and one that is not a key is
 *     given from outside
 * @param goals the calls; a pass may rename their predicates, but keeps their order
 */
public record Program(Map<Predicate, List<Rule>> definitions, Set<Predicate> coinductive, List<Adorned> goals)
        implements Serializable {
    /** Groups rules by their heads, in order of first appearance. */
    public static Map<Predicate, List<Rule>> byHead(Collection<Rule> rules) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        rules.forEach(rule -> definitions
                .computeIfAbsent(rule.predicate(), unused -> new ArrayList<>())
                .add(rule));
        return definitions;
    }

    public boolean defines(Predicate predicate) {
        return definitions.containsKey(predicate);
    }

    public List<Rule> rulesOf(Predicate predicate) {
        return definitions.getOrDefault(predicate, List.of());
    }

    public List<Rule> rulesOf(Collection<? extends Predicate> predicates) {
        List<Rule> rules = new ArrayList<>();
        predicates.forEach(predicate -> rules.addAll(rulesOf(predicate)));
        return rules;
    }

    public List<Rule> rules() {
        return rulesOf(definitions.keySet());
    }

    public Program withGoals(List<Adorned> others) {
        return new Program(definitions, coinductive, others);
    }

    /** This program with some definitions replaced or added. */
    public Program redefine(Map<Predicate, List<Rule>> changes) {
        Map<Predicate, List<Rule>> changed = new LinkedHashMap<>(definitions);
        changed.putAll(changes);
        return new Program(changed, coinductive, goals);
    }

    public Program mapRules(UnaryOperator<Rule> change) {
        Map<Predicate, List<Rule>> changed = new LinkedHashMap<>(definitions);
        changed.replaceAll((predicate, rules) -> rules.stream().map(change).toList());
        return new Program(changed, coinductive, goals);
    }

    /** The sets of mutually recursive predicates that the goals reach, each after those that it calls. */
    public List<Set<Predicate>> groups() {
        return Components.of(
                goals.stream().map(Adorned::of).filter(this::defines).toList(), this::callees);
    }

    /** This program without what the goals cannot reach. */
    public Program reachable() {
        Set<Predicate> reached = new HashSet<>();
        groups().forEach(reached::addAll);
        Map<Predicate, List<Rule>> kept = new LinkedHashMap<>(definitions);
        kept.keySet().retainAll(reached);
        return new Program(kept, coinductive, goals);
    }

    /** The derived predicates that a predicate's rules call, negated or not. */
    public List<Predicate> callees(Predicate predicate) {
        List<Predicate> called = new ArrayList<>();
        for (Rule rule : rulesOf(predicate)) {
            for (Atom atom : rule.atoms()) {
                if (defines(atom.predicate())) {
                    called.add(atom.predicate());
                }
            }
        }
        return called;
    }

    /** The atoms of a rule's body, negated or not, that call this program's predicates. */
    public List<Atom> callsIn(Rule rule) {
        return rule.atoms().stream().filter(atom -> defines(atom.predicate())).toList();
    }

    /** The derived predicates that stand first in a predicate's rules. */
    public List<Predicate> leftCorners(Predicate predicate) {
        return rulesOf(predicate).stream()
                .flatMap(rule -> rule.leadingAtom().stream())
                .map(Atom::predicate)
                .filter(this::defines)
                .toList();
    }

    /** The predicate, the derived one that it only lists, the one that this only lists, and so on. All have the same rows. */
    public List<Predicate> aliases(Predicate predicate) {
        Set<Predicate> passed = new LinkedHashSet<>();
        for (Predicate listed = predicate; passed.add(listed); ) {
            List<Rule> rules = rulesOf(listed);
            if (rules.size() == 1
                    && rules.get(0).aggregates().isEmpty()
                    && !coinductive.contains(listed)
                    && listed.gate() == null
                    && rules.get(0).body().size() == 1
                    && rules.get(0).body().get(0) instanceof Atom call
                    && defines(call.predicate())
                    && call.arguments().equals(rules.get(0).head().arguments())
                    && call.variables().size() == predicate.arity()) {
                listed = call.predicate();
            }
        }
        return List.copyOf(passed);
    }

    public boolean isRecursive(Set<Predicate> group) {
        Predicate member = group.iterator().next();
        return group.size() > 1 || callees(member).contains(member);
    }

    /** The positions of a predicate that hold an aggregate. */
    public Set<Integer> aggregated(Predicate predicate) {
        List<Rule> rules = rulesOf(predicate);
        return rules.isEmpty() ? Set.of() : rules.get(0).aggregates().keySet();
    }

    /** Whether it is an acyclic group that recurses through a negation or an aggregate, so that its facts must be settled in order. */
    public boolean needsSettling(Set<Predicate> group) {
        for (Rule rule : rulesOf(group)) {
            for (Literal literal : rule.body()) {
                if (literal instanceof Literal.Negation negation
                        ? negation.negated() instanceof Atom atom && group.contains(atom.predicate())
                        : literal instanceof Atom call
                                && group.contains(call.predicate())
                                && call.predicate().hasRole(Predicate.Role.CONTRIBUTIONS)) {
                    return true;
                }
            }
        }
        return false;
    }

    public static Optional<Gate> gateIn(Collection<Predicate> group) {
        return group.stream().map(Predicate::gate).filter(Objects::nonNull).findFirst();
    }

    /** Whether the predicates mean a least fixpoint over the values at hand, which is what the passes preserve. */
    public boolean isPlain(Set<Predicate> group) {
        return group.stream().noneMatch(coinductive::contains)
                && gateIn(group).isEmpty()
                && !needsSettling(group)
                && rulesOf(group).stream().allMatch(rule -> rule.aggregates().isEmpty() && !rule.computes());
    }

    @Override
    public String toString() {
        Printer printer = new Printer();
        return rules().stream().map(printer::rule).collect(joining("\n"));
    }
}
