package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/**
 * An order in which the facts of a recursion can be derived. A search for a proof that always turns to the earliest premise goes
 * straight down, where a blind one may wander through most of a graph. It is only a guide, so it may be out of date.
 */
final class DerivationOrder {
    /** Finding it costs far more than computing the group, so it is for groups that are not much larger than a table. */
    static final long MOST_FACTS = 1 << 21;

    private final GroupFacts facts;
    private final AtomicLong bytes = new AtomicLong();

    /** The state must hold the group. This may run beside upkeep. */
    DerivationOrder(KeptState state, List<Predicate> members, Budget budget) {
        this.facts = new GroupFacts(members, bytes::addAndGet);
        CompiledBodies bodies = new CompiledBodies(state.bodies.program, state.dictionary());
        UpkeepAllowance effort = new UpkeepAllowance(budget);
        effort.allow(Long.MAX_VALUE);
        Joins joins = new Joins(Propagation.held(bodies, state.tables, state.rows, budget), bodies, effort);
        GroupRules rules = new GroupRules(members, bodies);
        BiConsumer<Body, int[]> derive = (body, frame) -> {
            if (latestPremise(body, bodies.program.recursiveAtoms(body.rule), frame) < facts.size()) {
                facts.intern(body.rule.predicate(), frame, body.headSlots);
            }
        };
        for (Body body : rules.bodies) {
            if (bodies.program.recursiveAtoms(body.rule).length == 0) {
                joins.solveAll(body, new int[0], new int[0], Body.NO_LITERAL, frame -> derive.accept(body, frame));
            }
        }
        for (int fact = 0; fact < facts.size(); fact++) {
            rules.consequences(facts, fact, joins, derive);
        }
    }

    long bytes() {
        return bytes.get();
    }

    /** The place of the last of an instance's recursive atoms. A fact that is not in the order comes after all that are. */
    int latestPremise(Body body, int[] recursive, int[] frame) {
        int latest = -1;
        for (int position : recursive) {
            int place = facts.find(body.predicateAt(position), frame, body.slotsOf(position));
            latest = Math.max(latest, place == TupleSet.ABSENT ? Integer.MAX_VALUE : place);
        }
        return latest;
    }
}
