package dev.hornbeam.engine.goal;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.WalkPlan;
import dev.hornbeam.engine.relation.IdSet;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Goal termination at its plainest, for a {@link WalkPlan}. There is one owner, so the history is one bit for each key of the
 * assertions, and nothing waits.
 */
public final class Walk implements Cursor {
    private static final int GOALS_AT_A_TIME = 64;
    private static final int[] ONLY_SLOT = {0};

    /** The goals of one predicate, in order of arrival. The answers are held in the same way. */
    private final class Goals {
        final IdSet history = new IdSet(context.budget());
        final IntList ids = new IntList(context.budget());
        final List<Move> moves = new ArrayList<>();
        int done;
    }

    private record Move(Work.Yield derived, Index index, int onward, Goals to) {}

    private final Context context;
    private final Goals answers;
    private final Goals[] goals;
    private final Slice slice = new Slice();
    private final int[] key = new int[1];
    private final List<Boolean> showsStart;
    private final int start;

    private Walk(WalkPlan plan, int start, Context context) {
        this.context = context;
        this.answers = new Goals();
        this.start = start;
        this.showsStart = plan.showsStart();
        this.goals = new Goals[plan.predicates()];
        Arrays.setAll(goals, unused -> new Goals());
        goals[0].history.add(start);
        goals[0].ids.add(start);
        for (WalkPlan.Move move : plan.moves()) {
            Index index = context.rows(move.table()).index(new int[] {move.key()}, new int[] {move.onward()});
            goals[move.from()].moves.add(new Move(
                    context.work().yieldOf(move.rule()),
                    index,
                    move.onward(),
                    move.to() == WalkPlan.ANSWER ? answers : goals[move.to()]));
        }
        context.work().chose(Work.Choice.WALKS);
    }

    /** Empty unless it has just one start. */
    public static Optional<Cursor> of(WalkPlan plan, Context context) {
        if (plan.start() != null) {
            return Optional.of(new Walk(plan, context.coding().encode(plan.start()), context));
        }
        Rows starts = context.rows(requireNonNull(plan.startTable()));
        if (starts.size() != 1) {
            return Optional.empty();
        }
        Slice row = starts.scan(ONLY_SLOT);
        return Optional.of(new Walk(plan, row.columns()[0][row.from()], context));
    }

    @Override
    public boolean next(int[] row) {
        while (answers.done == answers.ids.size()) {
            if (!expandSome()) {
                return false;
            }
        }
        int answer = answers.ids.get(answers.done++);
        for (int column = 0; column < showsStart.size(); column++) {
            row[column] = showsStart.get(column) ? start : answer;
        }
        return true;
    }

    /** Returns false if no goal is left. */
    private boolean expandSome() {
        for (Goals pending : goals) {
            int end = Math.min(pending.ids.size(), pending.done + GOALS_AT_A_TIME);
            if (pending.done < end) {
                for (Move move : pending.moves) {
                    follow(move, pending, end);
                }
                context.work().goalsExpanded += end - pending.done;
                pending.done = end;
                return true;
            }
        }
        return false;
    }

    private void follow(Move move, Goals from, int end) {
        move.derived().enter();
        Goals to = move.to();
        int before = to.ids.size();
        int touched = 0;
        for (int goal = from.done; goal < end; goal++) {
            key[0] = from.ids.get(goal);
            int group = move.index().find(key, ONLY_SLOT);
            if (group != Index.NO_GROUP) {
                move.index().open(group, slice);
                touched += slice.to() - slice.from();
                reach(slice.columns()[move.onward()], slice.from(), slice.to(), to);
            }
        }
        int added = to.ids.size() - before;
        Work work = context.work();
        work.assertionsTouched += touched;
        work.repeatsTerminated += to == answers ? 0 : touched - added;
        move.derived().add(to == answers ? added : 0);
        context.budget().spend(touched + 1);
    }

    private static void reach(int[] ids, int first, int end, Goals to) {
        for (int row = first; row < end; row++) {
            if (to.history.add(ids[row])) {
                to.ids.add(ids[row]);
            }
        }
    }
}
