package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Pass 5: replaces each set of predicates that stand first in each other's rules by its {@link LeftCorner} form. It
 * needs the one-literal loops gone, and leaves no cycle of leading calls. For a query it keeps a set as written where
 * the new rules would no longer start from the caller's bindings.
 */
final class LeftRecursion {
    private final Program program;
    private final Rewriting rewriting;
    private final Modes modes;
    private @Nullable Program specialised;

    private LeftRecursion(Program program, Rewriting rewriting) {
        this.program = program;
        this.rewriting = rewriting;
        this.modes = rewriting.modes(program);
    }

    static Program apply(Program program, Rewriting rewriting) {
        LeftRecursion pass = new LeftRecursion(program, rewriting);
        List<Set<Predicate>> sets = rewriting.leftRecursiveSets(program, Pass.LEFT_RECURSION);
        Set<Predicate> entered = entered(program, sets);
        Map<Predicate, List<Rule>> changes = new LinkedHashMap<>();
        sets.forEach(set -> changes.putAll(
                pass.rewrite(set, set.stream().filter(entered::contains).toList())));
        return program.redefine(changes);
    }

    /** The predicates that are called from anywhere but the leading position within their own set. */
    private static Set<Predicate> entered(Program program, List<Set<Predicate>> sets) {
        Map<Predicate, Set<Predicate>> setOf = new HashMap<>();
        sets.forEach(set -> set.forEach(member -> setOf.put(member, set)));
        Set<Predicate> entered = new HashSet<>();
        program.goals().forEach(goal -> entered.add(goal.of()));
        for (Rule rule : program.rules()) {
            List<Atom> calls = rule.atoms();
            rule.leadingAtom()
                    .filter(first ->
                            setOf.getOrDefault(rule.predicate(), Set.of()).contains(first.predicate()))
                    .ifPresent(calls::remove);
            calls.forEach(call -> entered.add(call.predicate()));
        }
        return entered;
    }

    private Map<Predicate, List<Rule>> rewrite(Set<Predicate> set, List<Predicate> goals) {
        List<Rule> rules = program.rulesOf(set);
        int budget = rewriting.budget(rules.size());
        if (rules.stream().anyMatch(rule -> TautologyLoops.isUnit(rule, set))) {
            rewriting.passOver(Pass.LEFT_RECURSION, set, "a loop of one-literal rules is still there");
            return Map.of();
        } else if ((long) goals.size() * rules.size() > budget) {
            rewriting.overBudget(Pass.LEFT_RECURSION, set, budget);
            return Map.of();
        }
        boolean bindingsMatter = rewriting.isForQuery() || !set.stream().allMatch(modes::isSelfSufficient);
        Map<Predicate, List<Rule>> rewritten = new LinkedHashMap<>();
        for (Predicate goal : goals) {
            LeftCorner corner = new LeftCorner(goal, set, rules);
            if (bindingsMatter && !keepsBindings(goal, set, corner)) {
                rewriting.passOver(
                        Pass.LEFT_RECURSION, set, "the rewritten rules would not start from the bound arguments");
                return Map.of();
            }
            rewritten.putAll(corner.definitions());
        }
        return rewritten;
    }

    /** Whether every argument that is bound in a leading call is one that the goal hands down unchanged. */
    private boolean keepsBindings(Predicate goal, Set<Predicate> set, LeftCorner corner) {
        if (specialised == null) {
            specialised =
                    Specialiser.keepingOrder(program, modes).orElseGet(() -> Specialiser.reordering(program, modes));
        }
        Program calls = specialised;
        Function<Predicate, List<Predicate>> corners = call -> calls.leftCorners(call).stream()
                .filter(next -> set.contains(((Adorned) next).of()))
                .toList();
        for (Predicate key : calls.definitions().keySet()) {
            if (key instanceof Adorned call && call.of().equals(goal)) {
                for (Set<Predicate> reached : Components.of(corners.apply(call), corners)) {
                    if (!reached.stream().allMatch(inner -> corner.handsDown(call.binding(), (Adorned) inner))) {
                        return false;
                    }
                }
            }
        }
        return true;
    }
}
