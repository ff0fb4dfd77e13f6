package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.Match;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate.Adorned;

/** A call with work behind it. It is not expanded for this caller, but waits on the goal's table and is fed its answers. */
final class WaitingCall implements Step {
    final int id;
    final Procedure callee;
    final int[] argumentSlots;
    final int[] liveSlots;
    final int[] frame;
    private final Match match;
    private final Step next;
    private final GoalSolver solver;

    WaitingCall(GoalSolver solver, Procedure callee, BodyCompiler.Site site, int[] frame) {
        Binding binding = ((Adorned) site.atom().predicate()).binding();
        this.solver = solver;
        this.callee = callee;
        this.argumentSlots = site.keySlots(binding);
        this.liveSlots = site.liveSlots();
        this.frame = frame;
        this.match = site.match(binding.freeArguments(site.atom()));
        this.next = site.next();
        this.id = solver.register(this);
    }

    /** Whether every answer of the goal is a solution of the atom. */
    boolean takesEveryAnswer() {
        return match.alwaysMatches();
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
            next.run(frame);
        }
    }
}
