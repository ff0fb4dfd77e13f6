package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.Match;
import dev.hornbeam.engine.join.Site;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.relation.TupleSet;

/** A call that is not last in its body. It waits on the goal's table of answers, and the rest of the body runs for each. */
final class WaitingCall implements Step {
    final int id;
    final Procedure callee;
    final int[] argumentSlots;
    final int[] liveSlots;
    final int[] frame;
    private final Match match;
    private final Step next;
    private final GoalSolver solver;
    private final Work.Yield derived;

    WaitingCall(GoalSolver solver, Procedure callee, Site.Call call, int[] frame, Step next, Work.Yield derived) {
        this.derived = derived;
        this.solver = solver;
        this.callee = callee;
        this.argumentSlots = call.argumentSlots();
        this.liveSlots = call.liveSlots();
        this.frame = frame;
        this.match = call.answerMatch();
        this.next = next;
        this.id = solver.register(this);
    }

    /** Whether a second answer would only repeat the work of the first. */
    boolean needsOneAnswer() {
        return match.onlyTests() && match.alwaysMatches();
    }

    @Override
    public void run(int[] values) {
        solver.await(this);
    }

    void feed(int answer) {
        TupleSet answers = callee.answers;
        if (match.apply(answers.array(), answer * answers.width() + 1, frame)) {
            derived.enter();
            next.run(frame);
        }
    }
}
