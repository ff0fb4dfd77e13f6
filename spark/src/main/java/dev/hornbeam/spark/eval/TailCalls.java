package dev.hornbeam.spark.eval;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.transform.MagicSets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Goal termination as rules, for a specialised group whose recursive calls all stand last and hand their answers straight on. The
 * goals of a predicate become a relation, with the call that owns each: its new rows are the frontier, and all of them the
 * history. A repeat is a row that is already there, and no answers are kept for any goal but the owner.
 *
 * <pre>
 * p(X, Y) :- e(X, Y).              p_goal(X, X) :- p_wanted(X).
 * p(X, Y) :- e(X, Z), p(Z, Y).     p_goal(O, Z) :- p_goal(O, X), e(X, Z).
 *                                  p(O, Y) :- p_goal(O, X), e(X, Y).
 * </pre>
 */
final class TailCalls {
    private TailCalls() {}

    /** Empty if the group is not in that form, or has no recursive call. */
    static Optional<Program> apply(Program group) {
        List<Rule> recursive = group.rules().stream()
                .filter(rule -> !group.callsIn(rule).isEmpty())
                .toList();
        if (recursive.isEmpty()
                || !recursive.stream().allMatch(rule -> group.callsIn(rule).size() == 1 && handsOn(rule, group))) {
            return Optional.empty();
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        List<Rule> rules = new ArrayList<>();
        List<Adorned> entries = group.goals().stream()
                .map(goal -> (Adorned) goal.of())
                .distinct()
                .toList();
        for (Adorned entry : entries) {
            definitions.put(entry, List.of());
            definitions.put(MagicSets.wanted(entry), List.of());
            List<Term> owner = IntStream.range(0, MagicSets.wanted(entry).arity())
                    .<Term>mapToObj(i -> new Variable("#owner", i))
                    .toList();
            Goals goals = new Goals(entry, entries.indexOf(entry), owner);
            rules.add(new Rule(
                    goals.of(entry, owner),
                    List.of(new Atom(MagicSets.wanted(entry), owner)),
                    group.rules().get(0).origin()));
            for (Predicate member : Components.<Predicate>of(List.of(entry), group::callees).stream()
                    .flatMap(Set::stream)
                    .toList()) {
                for (Rule rule : group.rulesOf(member)) {
                    definitions.put(goals.of(rule.head()).predicate(), List.of());
                    rules.add(goals.rewrite(rule, !group.callsIn(rule).isEmpty()));
                }
            }
        }
        definitions.putAll(Program.byHead(rules));
        return Optional.of(new Program(definitions, Set.of(), group.goals()));
    }

    /** Whether the free arguments of the last call are those of the head, and stand nowhere else. */
    private static boolean handsOn(Rule rule, Program group) {
        if (!(rule.body().get(rule.body().size() - 1) instanceof Atom call) || !group.defines(call.predicate())) {
            return false;
        }
        List<Term> results = bindingOf(call).freeArguments(call);
        return results.equals(bindingOf(rule.head()).freeArguments(rule.head()))
                && results.stream().allMatch(result -> Collections.frequency(rule.occurrences(), result) == 2);
    }

    private static Binding bindingOf(Atom atom) {
        return ((Adorned) atom.predicate()).binding();
    }

    /** The goals that calls of one entry lead to. */
    private record Goals(Adorned entry, int number, List<Term> owner) {
        Atom of(Atom call) {
            return of(call.predicate(), bindingOf(call).boundArguments(call));
        }

        Atom of(Predicate predicate, List<Term> key) {
            return new Atom(
                    new Helper(predicate, Role.GOAL, number, owner.size() + key.size()),
                    Stream.concat(owner.stream(), key.stream()).toList());
        }

        Rule rewrite(Rule rule, boolean endsInCall) {
            List<Literal> body = new ArrayList<>(rule.body());
            body.add(0, of(rule.head()));
            if (endsInCall) {
                return new Rule(of((Atom) body.remove(body.size() - 1)), body, rule.origin());
            }
            Iterator<Term> bound = owner.iterator();
            Iterator<Term> free =
                    bindingOf(rule.head()).freeArguments(rule.head()).iterator();
            List<Term> answer = IntStream.range(0, entry.arity())
                    .mapToObj(i -> (entry.binding().isBound(i) ? bound : free).next())
                    .toList();
            return new Rule(new Atom(entry, answer), body, rule.origin());
        }
    }
}
