package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A predicate with one pattern of bound arguments, and the answers of those of its goals that own a table. */
final class Procedure {
    /**
     * Goals get tables once they have been expanded this many times more often than tables would need; see
     * {@link #noteExpansion}.
     */
    private static final int PATIENCE = 4;

    final ProcedurePlan plan;
    final int[] argumentSlots;
    final int[] freePositions;

    /** Null until it is first called. */
    Branch @Nullable [] branches;

    /** Those of the routes that end in its tables. The first is that of a goal to its own table. */
    final List<AnswerRoutes.Shape> shapes = new ArrayList<>();

    /** The goal being called: its bound arguments, then the constants that the branches look up. */
    final int[] goal;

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

    Procedure(ProcedurePlan plan, Coding coding, Memory memory) {
        this.plan = plan;
        argumentSlots = plan.argumentSlots();
        freePositions = plan.freePositions();
        goal = new int[argumentSlots.length + plan.constants().size()];
        for (int i = 0; i < plan.constants().size(); i++) {
            goal[argumentSlots.length + i] = coding.encode(plan.constants().get(i));
        }
        expanding = new int[argumentSlots.length];
        tabledGoals = new TupleSet(argumentSlots.length, memory);
        tableOfGoal = new IntList(memory);
        answer = new int[1 + freePositions.length];
        answerSlots = TupleSet.firstSlots(answer.length);
        answers = new TupleSet(answer.length, memory);
        nextAnswer = new IntList(memory);
    }

    /**
     * An owner is a goal with a table of answers. A goal without one is expanded again for each owner that reaches it, while
     * a table stores its answers once. So once goals are expanded several times more often than an owner has answers, all
     * get tables.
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
