package dev.hornbeam.engine.join;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** Presents a lower group's predicate as an index: each look-up is a call, and its group is that call's answers. */
final class CallIndex implements Index {
    private final Adorned predicate;
    private final Context context;
    private final int stackFrames;
    private final int rowLimit;
    private final int[] key;
    private final int[] row;
    private final TableBuilder answers;
    private final Runnable call = this::call;

    CallIndex(Adorned predicate, boolean oneIsEnough, int stackFrames, Context context) {
        this.predicate = predicate;
        this.context = context;
        this.stackFrames = stackFrames;
        this.rowLimit = oneIsEnough ? 1 : Integer.MAX_VALUE;
        this.key = new int[predicate.binding().boundPositions().length];
        this.row = new int[predicate.arity()];
        this.answers = new TableBuilder(predicate.arity(), context.budget());
    }

    @Override
    public int find(int[] frame, int[] keySlots) {
        for (int i = 0; i < key.length; i++) {
            key[i] = frame[keySlots[i]];
        }
        answers.clear();
        context.descend(stackFrames, call);
        return answers.size() == 0 ? NO_GROUP : 0;
    }

    private void call() {
        Cursor cursor = context.solver(predicate).solve(predicate, key);
        while (answers.size() < rowLimit && cursor.next(row)) {
            answers.add(row);
        }
    }

    @Override
    public void open(int group, Slice into) {
        answers.show(0, answers.size(), into);
    }

    @Override
    public int groupLimit() {
        return 1;
    }
}
