package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.Arrays;

/** A predicate with one pattern of bound arguments, and the answers of those of its goals that own a table. */
final class Procedure {
    /** How much more walking than answering it takes before goals are shared through tables. */
    private static final int PATIENCE = 4;

    final int[] argumentSlots;
    final int[] freePositions;
    Branch[] branches = {};

    /** The goal being called: its bound arguments, then the constants that the branches look up. */
    int[] goal;

    /** The goal being expanded. Its rules make calls, so this cannot be {@link #goal}. */
    final int[] expanding;

    final TupleSet tabledGoals;
    final IntList tableOfGoal;

    /** Each answer is its table, then the values of the free arguments. */
    final TupleSet answers;

    /** For each answer, the next of its table. */
    final IntList nextAnswer;

    final int[] answer;
    final int[] answerSlots;

    private long distinctGoals;
    private long expansions;
    private boolean sharesGoals;

    Procedure(Adorned predicate, Memory memory) {
        argumentSlots = TupleSet.firstSlots(predicate.binding().boundPositions().length);
        freePositions = predicate.binding().freePositions();
        goal = new int[argumentSlots.length];
        expanding = new int[argumentSlots.length];
        tabledGoals = new TupleSet(argumentSlots.length, memory);
        tableOfGoal = new IntList(memory);
        answer = new int[1 + freePositions.length];
        answerSlots = TupleSet.firstSlots(answer.length);
        answers = new TupleSet(answer.length, memory);
        nextAnswer = new IntList(memory);
    }

    /** The slot of {@link #goal} that holds the constant. */
    int slotOfConstant(int id) {
        for (int slot = argumentSlots.length; slot < goal.length; slot++) {
            if (goal[slot] == id) {
                return slot;
            }
        }
        goal = Arrays.copyOf(goal, goal.length + 1);
        goal[goal.length - 1] = id;
        return goal.length - 1;
    }

    void add(Branch branch) {
        branches = Arrays.copyOf(branches, branches.length + 1);
        branches[branches.length - 1] = branch;
    }

    /**
     * Walking a chain for each owner costs its length each time; a table for each goal costs its answers once. So once
     * the goals have been walked several times more often than an owner has answers, they get tables from then on.
     */
    void noteExpansion(boolean first, long answers, long owners) {
        expansions++;
        if (first) {
            distinctGoals++;
        } else if (expansions > PATIENCE * distinctGoals * (1 + answers / Math.max(1, owners))) {
            sharesGoals = true;
        }
    }

    boolean sharesGoals() {
        return sharesGoals;
    }
}
