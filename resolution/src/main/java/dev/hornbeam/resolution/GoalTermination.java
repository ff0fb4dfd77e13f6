package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Preorder resolution that fails a recursive goal if a variant of it is on record: Algorithm B with a global history, and
 * Algorithm C with one on each assertion. Records are undone on backtracking. As published, this can lose answers.
 */
final class GoalTermination extends Resolution {
    /**
     * A recursive goal as it was when it was selected.
     *
     * @param resultant the query's instance and the goal, if nothing else is open; a repeat of that loses nothing
     */
    private record Recorded(String goal, @Nullable String resultant, int depth) {}

    long comparisons;
    long repeatsFailed;
    boolean mayHaveLostAnswers;

    private final Method.History placement;
    private final Struct query;

    /** By the clause that they lie with, or under this object for the global one. */
    private final IdentityHashMap<Object, List<Recorded>> histories = new IdentityHashMap<>();

    /** The recursive goal that waits for a side clause to be recorded with. */
    private @Nullable Recorded current;

    GoalTermination(HornProgram program, HornClause.Variant goal, ProverSettings settings, Bindings bindings) {
        super(program, goal.body(), settings, bindings);
        this.placement = settings.history();
        this.query = goal.head();
    }

    @Override
    public Iterator<Move> moves(int depth) {
        Resolvent.Goal goal = resolvent.selected();
        Recorded own = !program.isRecursive(goal.atom)
                ? null
                : new Recorded(
                        TermText.variantKey(List.of(goal.atom), bindings.effort),
                        resolvent.hasOneGoal() ? TermText.variantKey(List.of(query, goal.atom), bindings.effort) : null,
                        depth);
        Repeat repeat =
                own != null && placement == Method.History.GLOBAL ? record(own, this, "the global history") : null;
        if (repeat != null) {
            return List.<Move>of(() -> repeat).iterator();
        }
        return program.clausesFor(goal.atom).stream()
                .<Move>map(clause -> () -> {
                    Outcome taken = resolve(goal, clause, depth);
                    return taken == null ? null : Objects.requireNonNullElse(recordWith(clause, own), taken);
                })
                .iterator();
    }

    private @Nullable Repeat recordWith(HornClause clause, @Nullable Recorded own) {
        Recorded before = current;
        Recorded latest = own != null ? own : before;
        boolean isAssertion = clause.body().isEmpty();
        Recorded due = switch (placement) {
            case GLOBAL -> null;
            case CLAUSE -> own;
            case SIDE_CLAUSE -> before;
            case ASSERTION -> isAssertion ? latest : null;
        };
        current = isAssertion ? null : placement == Method.History.ASSERTION ? latest : own;
        bindings.onUndo(() -> current = before);
        return due == null ? null : record(due, clause, "the history of clause " + clause.label());
    }

    private @Nullable Repeat record(Recorded goal, Object place, String where) {
        List<Recorded> history = histories.computeIfAbsent(place, unused -> new ArrayList<>());
        for (Recorded earlier : history) {
            comparisons++;
            bindings.effort.visit(1);
            if (earlier.goal().equals(goal.goal())) {
                repeatsFailed++;
                mayHaveLostAnswers |=
                        goal.resultant() == null || !goal.resultant().equals(earlier.resultant());
                return new Repeat(goal.depth(), goal.goal() + " is in " + where);
            }
        }
        history.add(goal);
        bindings.onUndo(() -> history.remove(history.size() - 1));
        return null;
    }
}
