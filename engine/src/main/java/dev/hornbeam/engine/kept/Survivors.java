package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which old facts of a group can still be proved after a change, by searching backwards from each through the facts
 * that have not been deleted. A proof that is found is carried forwards, so a cycle of facts never supports itself.
 */
final class Survivors {
    private static final int END = -1;

    /** A lower rank is tried sooner. */
    private record Premise(int fact, int rank) {}

    private final Propagation states;
    private final GroupFacts facts;
    private final @Nullable DerivationOrder order;
    private final BitSet explored = new BitSet();
    private final BitSet proved = new BitSet();

    /** For each rule instance that waits for premises: its head, and for how many. */
    private final IntList heads;

    private final IntList missing;

    /** For each fact its latest wait, and for each wait its instance and the fact's wait before it. */
    private final IntList lastWait;

    private final IntList waiting;
    private final IntList earlierWait;

    /** Pairs of a fact and a premise that might prove it. The search is a loop, since a proof can be a million facts deep. */
    private final IntList agenda;

    /** Those of the fact that is being explored. */
    private final List<Premise> premises = new ArrayList<>();

    Survivors(Propagation states, GroupFacts facts, @Nullable DerivationOrder order) {
        this.order = order;
        this.states = states;
        this.facts = facts;
        this.heads = new IntList(states.memory);
        this.missing = new IntList(states.memory);
        this.lastWait = new IntList(states.memory);
        this.waiting = new IntList(states.memory);
        this.earlierWait = new IntList(states.memory);
        this.agenda = new IntList(states.memory);
    }

    /** Decides the fact, and others on the way. Each that has no proof is given to {@code delete}, once. */
    void check(int fact, IntConsumer delete) {
        if (explored.get(fact)) {
            return;
        }
        IntList visited = new IntList(Memory.UNCOUNTED);
        explore(visited.get(visited.add(fact)));
        while (!agenda.isEmpty()) {
            int premise = agenda.pop();
            if (!proved.get(agenda.pop()) && !explored.get(premise)) {
                visited.add(premise);
                explore(premise);
            }
        }
        for (int i = 0; i < visited.size(); i++) {
            if (!proved.get(visited.get(i))) {
                delete.accept(visited.get(i));
            }
        }
    }

    private void explore(int fact) {
        explored.set(fact);
        int[] row = facts.row(fact);
        premises.clear();
        for (Body body : states.bodies.of(facts.predicate(fact))) {
            int[] recursive = states.bodies.program.recursiveAtoms(body.rule);
            if (!states.after.solve(
                    body, body.headSlots, row, Body.NO_LITERAL, frame -> await(fact, body, recursive, frame))) {
                prove(fact);
                return;
            }
        }
        // Those of the most promising instance go on top.
        premises.sort(Comparator.comparingInt(Premise::rank));
        for (int i = premises.size() - 1; i >= 0; i--) {
            agenda.add(fact);
            agenda.add(premises.get(i).fact());
        }
    }

    /** Returns false if the instance has nothing to wait for. */
    private boolean await(int head, Body body, int[] recursive, int[] frame) {
        int unproved = 0;
        int rank = order == null ? 0 : order.latestPremise(body, recursive, frame);
        for (int position : recursive) {
            int premise = facts.intern(body.predicateAt(position), frame, body.slotsOf(position));
            if (!proved.get(premise)) {
                unproved++;
                while (lastWait.size() <= premise) {
                    lastWait.add(END);
                }
                earlierWait.add(lastWait.get(premise));
                lastWait.set(premise, waiting.add(heads.size()));
                premises.add(new Premise(premise, rank));
            }
        }
        heads.add(head);
        missing.add(unproved);
        return unproved > 0;
    }

    private void prove(int fact) {
        IntList news = new IntList(Memory.UNCOUNTED);
        proved.set(fact);
        for (news.add(fact); !news.isEmpty(); ) {
            int premise = news.pop();
            for (int wait = premise < lastWait.size() ? lastWait.get(premise) : END;
                    wait != END;
                    wait = earlierWait.get(wait)) {
                int instance = waiting.get(wait);
                missing.set(instance, missing.get(instance) - 1);
                if (missing.get(instance) == 0 && !proved.get(heads.get(instance))) {
                    proved.set(heads.get(instance));
                    news.add(heads.get(instance));
                }
            }
        }
    }
}
