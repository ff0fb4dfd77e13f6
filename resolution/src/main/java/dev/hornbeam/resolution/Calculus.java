package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A proof's state, and the steps that lead on from it. Every change that a step makes goes on the trail. */
interface Calculus {
    /** A step that may or may not apply. Where it does not, the search undoes whatever it did. */
    interface Move {
        @Nullable
        Outcome attempt();
    }

    sealed interface Outcome {}

    /** {@code used} is the clause that was resolved with, if one was. */
    record Taken(String label, HornClause.@Nullable Variant used) implements Outcome {}

    /** The goal that was selected at {@code depth} repeats an earlier one, and fails with all of its alternatives. */
    record Repeat(int depth, String note) implements Outcome {}

    /** The goals that a lazy answer leaves open, if the state is an answer. */
    Optional<List<Struct>> answer();

    /** {@code depth} is the number of steps that led here. */
    Iterator<Move> moves(int depth);

    List<Struct> openGoals();

    /** The position among the open goals of the one that the next step takes. */
    default int selectedPosition() {
        return 0;
    }

    /** Whatever else there is to show of the state. */
    default List<String> details() {
        return List.of();
    }
}
