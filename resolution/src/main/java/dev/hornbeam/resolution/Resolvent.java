package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The open goals, in a ring that changes in place, so that a step costs the same however many there are. */
final class Resolvent {
    /** An atom, with the one whose clause brought it in. */
    static final class Goal {
        final Struct atom;
        final @Nullable Goal parent;
        private Goal previous = this;
        private Goal next = this;

        private Goal(Struct atom, @Nullable Goal parent) {
            this.atom = atom;
            this.parent = parent;
        }
    }

    private final Goal end = new Goal(new Struct("", List.of()), null);
    private final Method.Selection selection;
    private final Bindings bindings;

    /** The fair rule goes round the ring, and passes over what it has just put in. */
    private Goal afterLastStep = end;

    Resolvent(List<Struct> atoms, Method.Selection selection, Bindings bindings) {
        this.selection = selection;
        this.bindings = bindings;
        insert(atoms, null, end, end);
    }

    boolean isEmpty() {
        return end.next == end;
    }

    boolean hasOneGoal() {
        return end.next == end.previous;
    }

    Goal selected() {
        return switch (selection) {
            case LEFTMOST -> end.next;
            case RIGHTMOST -> end.previous;
            case FAIR -> afterLastStep == end ? end.next : afterLastStep;
        };
    }

    void replace(Goal goal, List<Struct> body) {
        Goal cursor = afterLastStep;
        bindings.onUndo(() -> {
            goal.previous.next = goal;
            goal.next.previous = goal;
            afterLastStep = cursor;
        });
        insert(body, goal, goal.previous, goal.next);
        afterLastStep = goal.next;
    }

    List<Struct> atoms() {
        List<Struct> atoms = new ArrayList<>();
        for (Goal goal = end.next; goal != end; goal = goal.next) {
            atoms.add(goal.atom);
        }
        return atoms;
    }

    private static void insert(List<Struct> atoms, @Nullable Goal parent, Goal before, Goal after) {
        Goal last = before;
        for (Struct atom : atoms) {
            last.next = new Goal(atom, parent);
            last.next.previous = last;
            last = last.next;
        }
        last.next = after;
        after.previous = last;
    }
}
