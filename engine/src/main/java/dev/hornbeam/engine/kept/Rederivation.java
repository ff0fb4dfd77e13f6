package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Predicate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The upkeep of a group of plain rules, recursive or not. A fact that has lost a derivation is deleted only if it has no other,
 * and then what follows from the new rows is added. This is the backward/forward method of Motik, Nenov, Piro and Horrocks.
 */
final class Rederivation {
    /** A derivation order is requested when searches visit this many facts for each fact that lost a derivation. */
    private static final int WANDERING = 16;

    private final List<Predicate> members;
    private final Propagation states;
    private final Map<Predicate, Layer> drafts = new HashMap<>();
    private final GroupRules rules;

    private Rederivation(List<Predicate> members, Propagation states) {
        this.members = members;
        this.states = states;
        this.rules = new GroupRules(members, states.bodies);
        members.forEach(member -> drafts.put(member, states.draft(member)));
    }

    static void run(List<Predicate> members, Propagation states) {
        Rederivation upkeep = new Rederivation(members, states);
        upkeep.delete();
        upkeep.insert();
        upkeep.drafts.forEach(states::finish);
    }

    private void delete() {
        GroupFacts facts = new GroupFacts(members, states.memory);
        Survivors survivors = new Survivors(states, facts, states.bodies.orders.get(members));
        IntList doubted = new IntList(states.memory);
        BiConsumer<Body, int[]> doubt =
                (body, frame) -> doubted.add(facts.intern(body.rule.predicate(), frame, body.headSlots));
        rules.bodies.forEach(body -> states.instances(body, false, frame -> doubt.accept(body, frame)));
        try {
            for (int next = 0; next < doubted.size(); next++) {
                survivors.check(doubted.get(next), fact -> {
                    requireNonNull(drafts.get(facts.predicate(fact))).set(facts.row(fact), false);
                    rules.consequences(facts, fact, states.before, doubt);
                });
            }
        } catch (UpkeepAllowance.Exhausted givenUp) {
            if (facts.size() > WANDERING * (long) doubted.size()) {
                states.bodies.wantingOrder.add(members);
            }
            throw givenUp;
        }
    }

    private void insert() {
        GroupFacts derived = new GroupFacts(members, states.memory);
        BiConsumer<Body, int[]> derive = (body, frame) -> derived.intern(body.rule.predicate(), frame, body.headSlots);
        rules.bodies.forEach(body -> states.instances(body, true, frame -> derive.accept(body, frame)));
        Map<Predicate, RowFinder> known = new HashMap<>();
        drafts.forEach((member, draft) ->
                known.put(member, states.rowsBefore(member).under(draft).byRow()));
        for (int fact = 0; fact < derived.size(); fact++) {
            int[] row = derived.row(fact);
            if (!requireNonNull(known.get(derived.predicate(fact))).any(row)) {
                requireNonNull(drafts.get(derived.predicate(fact))).set(row, true);
                rules.consequences(derived, fact, states.after, derive);
            }
        }
    }
}
