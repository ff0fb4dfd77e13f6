package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import org.jspecify.annotations.Nullable;

/**
 * Which goals have been expanded, and for which routes. A goal is known by a number: as a rule, that of the group of
 * assertions that its first literal matches. The first route to reach a goal stamps it; later ones go in a set.
 *
 * <p>Stamps start in a hash set and move to an array beside the index once a query has touched enough of it, so a
 * history costs what its query touches and not the size of the table.
 */
final class History {
    /** What a visit turned out to be. */
    enum Visit {
        FIRST,
        FIRST_FOR_ROUTE,
        REPEAT
    }

    private static final int DENSE_SHARE = 32;
    private static final int[] GOAL = {0};
    private static final int[] GOAL_AND_ROUTE = {0, 1};

    private final Memory memory;
    private final int goalLimit;
    private final TupleSet sparseGoals;
    private final IntList sparseStamps;
    private final TupleSet laterVisits;
    private final int[] pair = new int[2];

    /** For each goal, its first route plus one. */
    private int @Nullable [] stamps;

    History(int goalLimit, Memory memory) {
        this.memory = memory;
        this.goalLimit = goalLimit;
        this.sparseGoals = new TupleSet(1, memory);
        this.sparseStamps = new IntList(memory);
        this.laterVisits = new TupleSet(2, memory);
    }

    Visit visit(int goal, int route) {
        pair[0] = goal;
        pair[1] = route;
        int stamp = stamps != null ? stamps[goal] : sparseStamp();
        if (stamp == 0) {
            stampNew(goal, route + 1);
            return Visit.FIRST;
        }
        return stamp != route + 1 && laterVisits.add(pair, GOAL_AND_ROUTE) ? Visit.FIRST_FOR_ROUTE : Visit.REPEAT;
    }

    private int sparseStamp() {
        int entry = sparseGoals.intern(pair, GOAL);
        return entry < sparseStamps.size() ? sparseStamps.get(entry) : 0;
    }

    private void stampNew(int goal, int stamp) {
        if (stamps != null) {
            stamps[goal] = stamp;
        } else if (sparseStamps.add(stamp) > goalLimit / DENSE_SHARE && goalLimit < Integer.MAX_VALUE) {
            int[] dense = memory.allocate(goalLimit);
            for (int entry = 0; entry < sparseStamps.size(); entry++) {
                dense[sparseGoals.get(entry, 0)] = sparseStamps.get(entry);
            }
            stamps = dense;
            sparseGoals.clear();
            sparseStamps.release();
        }
    }
}
