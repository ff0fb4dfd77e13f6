package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Unifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Pass 4: removes loops of one-literal rules. Those rules are closed under resolution, and each rule of the closure is
 * resolved with every other rule, so a permutation reaches derived rows as well as stored ones. Tests ride along.
 * Afterwards no one-literal rule lies on a cycle of leading calls, and no head stands in its own body.
 *
 * <pre>
 * q(X, Y) :- q(Y, X).       q(X, Y) :- e(X, Y).
 * q(X, Y) :- e(X, Y).       q(X, Y) :- e(Y, X).
 * </pre>
 */
final class TautologyLoops {
    private TautologyLoops() {}

    static Program apply(Program original, Rewriting rewriting) {
        Map<Predicate, List<Rule>> changes = new LinkedHashMap<>();
        for (Set<Predicate> group : original.groups()) {
            if (original.isPlain(group)) {
                group.forEach(member -> changes.put(member, Tidying.tidy(original.rulesOf(member))));
            }
        }
        Program program = original.redefine(changes);
        for (Set<Predicate> set : rewriting.leftRecursiveSets(program, Pass.TAUTOLOGIES)) {
            List<Rule> rules = program.rulesOf(set);
            int budget = rewriting.budget(rules.size());
            List<Rule> units = rules.stream().filter(rule -> isUnit(rule, set)).toList();
            List<Rule> others =
                    rules.stream().filter(rule -> !isUnit(rule, set)).toList();
            List<Rule> closed = close(others, units, budget);
            if (closed == null) {
                rewriting.overBudget(Pass.TAUTOLOGIES, set, budget);
            } else {
                Map<Predicate, List<Rule>> byHead = Program.byHead(closed);
                set.forEach(member -> changes.put(member, byHead.getOrDefault(member, List.of())));
            }
        }
        return program.redefine(changes);
    }

    /** Whether the rule has one atom, and that is on a predicate of the set. */
    static boolean isUnit(Rule rule, Set<Predicate> set) {
        List<Atom> atoms = rule.positiveAtoms();
        return atoms.size() == 1 && set.contains(atoms.get(0).predicate());
    }

    /** The rules, and all that chains of units derive from them; null if that passes the budget. */
    private static @Nullable List<Rule> close(List<Rule> rules, List<Rule> units, int budget) {
        Map<Predicate, List<Rule>> unitsCalling = new HashMap<>();
        units.forEach(unit -> unitsCalling
                .computeIfAbsent(unit.positiveAtoms().get(0).predicate(), unused -> new ArrayList<>())
                .add(unit));
        List<Rule> closed = new ArrayList<>(rules);
        Set<Rule.Shape> seen = new HashSet<>();
        rules.forEach(rule -> seen.add(rule.shape()));
        for (int next = 0; next < closed.size(); next++) {
            Rule rule = closed.get(next);
            for (Rule unit : unitsCalling.getOrDefault(rule.predicate(), List.of())) {
                Unifier.unfold(unit, unit.positiveAtoms().get(0), rule)
                        .flatMap(Tidying::tidy)
                        .filter(resolvent -> seen.add(resolvent.shape()))
                        .ifPresent(closed::add);
            }
            if (closed.size() > budget || rule.body().size() > Rule.MAX_BODY) {
                return null;
            }
        }
        return closed;
    }
}
