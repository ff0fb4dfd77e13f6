package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Pass 3: orders each body for the bindings that reach it. A predicate that is called in ways that want different
 * orders gets a copy for each; the first keeps its name.
 *
 * <pre>
 * ?- p(X, z).   p(X, Y) :- e(X, Z), p(Z, Y).    becomes    p(X, Y) :- p(Z, Y), e(X, Z).
 * </pre>
 */
final class BodyOrdering {
    private static final int MAX_REFINEMENTS = 16;

    private final Program specialised;

    /** For each specialised copy, the predicate that stands for it and for all the copies that came out alike. */
    private final Map<Predicate, Predicate> merged = new HashMap<>();

    private BodyOrdering(Program specialised) {
        this.specialised = specialised;
    }

    static Program apply(Program program, Rewriting rewriting) {
        BodyOrdering pass =
                new BodyOrdering(Specialiser.reordering(program, rewriting.modes(program), rewriting.planner()));
        Map<Predicate, List<Adorned>> copies = new HashMap<>();
        for (Predicate key : pass.specialised.definitions().keySet()) {
            copies.computeIfAbsent(((Adorned) key).of(), unused -> new ArrayList<>())
                    .add((Adorned) key);
        }
        for (Set<Predicate> group : program.groups()) {
            List<Adorned> members = group.stream()
                    .flatMap(member -> copies.getOrDefault(member, List.of()).stream())
                    .toList();
            pass.merge(members, program.isPlain(group));
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Predicate predicate : program.definitions().keySet()) {
            for (Adorned copy : copies.getOrDefault(predicate, List.of())) {
                definitions.computeIfAbsent(pass.name(copy), unused -> pass.rules(copy));
            }
        }
        List<Adorned> goals = pass.specialised.goals().stream()
                .map(goal -> new Adorned(pass.name(goal.of()), goal.binding()))
                .toList();
        return new Program(definitions, program.coinductive(), goals);
    }

    /** Takes all copies of a predicate to be alike, and splits them until those that are left together are. */
    private void merge(List<Adorned> copies, boolean maySplit) {
        copies.forEach(copy -> merged.put(copy, copy.of()));
        if (!maySplit) {
            return;
        }
        for (int round = 0; ; round++) {
            Map<Object, Predicate> names = new HashMap<>();
            Set<Predicate> named = new HashSet<>();
            Map<Predicate, Predicate> next = new HashMap<>();
            for (Adorned copy : copies) {
                Object likeness = round < MAX_REFINEMENTS
                        ? List.of(
                                name(copy),
                                rules(copy).stream().map(Rule::positiveAtoms).toList())
                        : copy;
                next.put(copy, names.computeIfAbsent(likeness, unused -> named.add(copy.of()) ? copy.of() : copy));
            }
            if (merged.entrySet().containsAll(next.entrySet())) {
                return;
            }
            merged.putAll(next);
        }
    }

    private Predicate name(Predicate predicate) {
        return merged.getOrDefault(predicate, predicate instanceof Adorned adorned ? adorned.of() : predicate);
    }

    private List<Rule> rules(Adorned copy) {
        return specialised.rulesOf(copy).stream()
                .map(rule -> rule.rename(this::name))
                .map(rule -> rule.computes() ? rule : rule.withBody(BodyOrder.settleTests(rule.body(), Set.of())))
                .toList();
    }
}
