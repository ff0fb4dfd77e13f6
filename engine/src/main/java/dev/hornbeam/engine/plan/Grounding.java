package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.Specialiser;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Gives each acyclic group plain rules that find the facts it might have, and the ways in which its rules might apply. They take
 * every negation of the group, and every test on an aggregate, to succeed. Each rule keeps only what they leave out.
 *
 * <pre>
 * wins(X) :- move(X, Y), not wins(Y).     wins(X) :- wins_instances(X, Y), not wins(Y).
 *                                         wins_instances(X, Y) :- move(X, Y).
 *                                         wins_possible(X) :- wins_instances(X, Y).
 * </pre>
 */
final class Grounding {
    /** The literals of a body that can be run before the group is settled, and the variables that they bind. */
    private record Early(List<Literal> literals, Set<Variable> bound) {}

    private final Modes modes;
    private final Program group;
    private final FactKeys keys;
    private final List<Rule> made = new ArrayList<>();

    private Grounding(Program group, Modes modes) {
        this.modes = modes;
        this.group = group;
        this.keys = new FactKeys(group, (rule, soFar) -> early(rule, soFar).bound);
    }

    static Program apply(Program program) {
        Program grounded = program;
        for (Set<Predicate> members : program.groups()) {
            if (program.needsSettling(members)) {
                Grounding grounding = new Grounding(withoutWildcards(program, members), new Modes(program, null));
                Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
                grounding.group.definitions().forEach((member, rules) -> {
                    definitions.put(member, List.of());
                    definitions.put(grounding.possible(member), List.of());
                    rules.forEach(grounding::split);
                });
                definitions.putAll(Program.byHead(grounding.made));
                grounded = grounded.redefine(definitions);
            }
        }
        return grounded;
    }

    /** A negation must ask about one fact, so one with a wildcard gets a predicate without that column. */
    private static Program withoutWildcards(Program program, Set<Predicate> members) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Predicate member : members) {
            List<Rule> rules = new ArrayList<>();
            definitions.put(member, rules);
            for (Rule rule : program.rulesOf(member)) {
                UnaryOperator<Atom> project = atom -> {
                    if (!members.contains(atom.predicate()) || !atom.arguments().contains(Term.Wildcard.ANY)) {
                        return atom;
                    }
                    List<Term> all = Term.variables(atom.arguments().size());
                    List<Integer> kept = IntStream.range(0, all.size())
                            .filter(i -> !atom.argument(i).equals(Term.Wildcard.ANY))
                            .boxed()
                            .toList();
                    Predicate some = new Helper(atom.predicate(), Role.NEGATED, -1 - definitions.size(), kept.size());
                    definitions.put(
                            some,
                            List.of(new Rule(
                                    new Atom(some, kept.stream().map(all::get).toList()),
                                    List.of(new Atom(atom.predicate(), all)),
                                    rule.origin())));
                    return new Atom(some, kept.stream().map(atom::argument).toList());
                };
                rules.add(rule.withBody(rule.body().stream()
                        .map(literal -> literal.mapAtoms(project))
                        .toList()));
            }
        }
        return new Program(definitions, Set.of(), List.of());
    }

    private void split(Rule rule) {
        Early early = early(rule, keys);
        List<Literal> late = new ArrayList<>(rule.body());
        late.removeIf(literal -> early.literals.contains(literal) && !callsGroup(literal));
        // The bindings of an aggregate's one atom are all needed, so no two of them become one here.
        Set<Variable> needed = rule.head().variables();
        late.forEach(literal -> literal.addVariables(needed));
        needed.retainAll(early.bound);
        Atom instances =
                new Atom(new Helper(rule.predicate(), Role.INSTANCES, made.size(), needed.size()), List.copyOf(needed));
        made.add(new Rule(
                instances,
                early.literals.stream()
                        .map(literal -> callsGroup(literal) ? possible((Atom) literal) : literal)
                        .toList(),
                rule.origin()));
        boolean hasEmptyGroup = !rule.aggregates().isEmpty()
                && possible(rule.head()).variables().isEmpty();
        made.add(new Rule(possible(rule.head()), hasEmptyGroup ? List.of() : List.of(instances), rule.origin()));
        late.add(0, instances);
        made.add(rule.withBody(late));
    }

    private Early early(Rule rule, FactKeys known) {
        Early early = new Early(new ArrayList<>(), new HashSet<>());
        boolean mayBeGuarded = !group.callsIn(rule).isEmpty();
        for (int before = -1; before != early.literals.size(); ) {
            before = early.literals.size();
            for (Literal literal : rule.body()) {
                Atom call = BodyOrder.callIn(literal);
                if (early.literals.contains(literal)) {
                    continue;
                }
                if (literal instanceof Atom atom && callsGroup(atom)) {
                    early.literals.add(atom);
                    known.of(atom).forEach(term -> term.addVariables(early.bound));
                } else if (!callsGroup(literal)
                        && early.bound.containsAll(BodyOrder.inputs(literal))
                        && (call == null
                                ? !(mayBeGuarded && mayFail(literal))
                                : modes.isSafe(call.predicate(), Binding.of(call, early.bound)))) {
                    early.literals.add(literal);
                    literal.addVariables(early.bound);
                }
            }
        }
        return early;
    }

    private static boolean mayFail(Literal literal) {
        return literal instanceof Negation negation
                ? mayFail(negation.negated())
                : literal instanceof Condition test
                        ? mayFail(test.left()) || mayFail(test.right())
                        : mayFail(((Assignment) literal).value());
    }

    private static boolean mayFail(Expression expression) {
        if (!(expression instanceof Call call)) {
            return false;
        }
        boolean dividesSafely = (call.operation() == Builtin.DIVIDE || call.operation() == Builtin.MOD)
                && call.arguments().get(1) instanceof Constant divisor
                && !divisor.value().canonical().equals(Value.of(0));
        return (call.operation().needsGuard() && !dividesSafely)
                || call.arguments().stream().anyMatch(Grounding::mayFail);
    }

    private boolean callsGroup(Literal literal) {
        Atom call = BodyOrder.callIn(literal);
        return call != null && group.defines(call.predicate());
    }

    private Predicate possible(Predicate member) {
        return new Helper(member, Role.POSSIBLE, 0, keys.columns(member).length);
    }

    private Atom possible(Atom atom) {
        return new Atom(possible(atom.predicate()), keys.of(atom));
    }

    /** The rules of a grounded group as they are settled: each reads all of its instances first. */
    static Program specialise(Program group, Modes modes) {
        Program whole = Specialiser.whole(group, modes);
        return whole.redefine(Program.byHead(
                whole.rules().stream().map(Grounding::instancesFirst).toList()));
    }

    private static Rule instancesFirst(Rule rule) {
        Atom instances = rule.positiveAtoms().stream()
                .filter(atom -> atom.predicate().hasRole(Role.INSTANCES))
                .findFirst()
                .orElseThrow();
        List<Literal> body = rule.bodyWithout(instances);
        body.add(
                0,
                instances.on(new Adorned(
                        ((Adorned) instances.predicate()).of(),
                        Binding.allFree(instances.arguments().size()))));
        return rule.withBody(body);
    }
}
