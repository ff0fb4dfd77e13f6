package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.engine.join.Step;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A call in last position. It hands the caller's route on to the goal, so it keeps no table and a repeat can just fail. */
final class LastCall implements Step {
    /** How a route changes on passing through this call. */
    private record Onward(AnswerRoutes.Shape shape, boolean same) {}

    private final GoalSolver solver;
    private final AnswerRoutes routes;
    private final WaitingCall shared;
    private final int[] headSlots;

    /** For each free argument of the head: which free argument of the call gives it, or {@link AnswerRoutes#FIXED}. */
    private final int[] handedOn;

    private @Nullable Onward[] onwardByShape = {};

    LastCall(GoalSolver solver, WaitingCall shared, int[] headSlots, int[] handedOn) {
        this.solver = solver;
        this.routes = solver.routes;
        this.shared = shared;
        this.headSlots = headSlots;
        this.handedOn = handedOn;
    }

    @Override
    public void run(int[] frame) {
        if (shared.callee.sharesGoals()) {
            shared.run(frame);
            return;
        }
        int route = frame[Frame.CARRIED_SLOT];
        Onward onward = onward(routes.shapeOf(route));
        solver.call(
                shared.callee,
                frame,
                shared.argumentSlots,
                onward.same() ? route : routes.extend(route, onward.shape(), frame, headSlots));
    }

    private Onward onward(AnswerRoutes.Shape shape) {
        if (shape.id >= onwardByShape.length) {
            onwardByShape = Arrays.copyOf(onwardByShape, 2 * shape.id + 1);
        }
        Onward known = onwardByShape[shape.id];
        if (known == null) {
            int[] sources = shape.sources.clone();
            for (int i = 0; i < sources.length; i++) {
                sources[i] = sources[i] == AnswerRoutes.FIXED ? AnswerRoutes.FIXED : handedOn[sources[i]];
            }
            boolean same = Arrays.equals(sources, shape.sources);
            known = new Onward(same ? shape : routes.shape(shape.owner, sources), same);
            onwardByShape[shape.id] = known;
        }
        return known;
    }
}
