package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.Agenda;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Match;
import dev.hornbeam.engine.join.Site;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** A call to a lower group that is not last in its body. It takes a few answers at a time, so that a limit can spare the rest. */
final class PulledCall implements Step {
    private static final int LONGEST_TURN = 1024;

    private final Adorned callee;
    private final int[] argumentSlots;
    private final Match match;
    private final boolean needsOneAnswer;
    private final int stackFrames;
    private final Agenda agenda;
    private final Context context;
    private final Step next;
    private final int[] row;
    private final IntList pulled;
    private int pulledCount;

    PulledCall(Site site, Site.Call call, int stackFrames, Agenda agenda, Context context, Step next) {
        this.callee = call.callee();
        this.argumentSlots = call.argumentSlots();
        this.match = site.lookUp().match();
        this.needsOneAnswer = site.lookUp().needsOneRow();
        this.stackFrames = stackFrames;
        this.agenda = agenda;
        this.context = context;
        this.next = next;
        this.row = new int[callee.arity()];
        this.pulled = new IntList(context.budget());
    }

    @Override
    public void run(int[] frame) {
        int[] key = new int[argumentSlots.length];
        for (int i = 0; i < key.length; i++) {
            key[i] = frame[argumentSlots[i]];
        }
        take(context.solver(callee).solve(callee, key), 1, frame);
    }

    private void take(Cursor answers, int turn, int[] frame) {
        context.descend(stackFrames, () -> pull(answers, turn));
        context.budget().spend(pulledCount);
        if (pulledCount == turn && !needsOneAnswer) {
            agenda.postpone(frame, restored -> take(answers, Math.min(LONGEST_TURN, 2 * turn), restored));
        }
        for (int answer = 0; answer < pulledCount; answer++) {
            if (match.apply(pulled.array(), answer * row.length, frame)) {
                next.run(frame);
            }
        }
    }

    private void pull(Cursor answers, int turn) {
        pulled.clear();
        for (pulledCount = 0; pulledCount < turn && answers.next(row); pulledCount++) {
            pulled.addAll(row, row.length);
        }
    }
}
