package dev.hornbeam.resolution;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** SLD resolution and structural resolution, each with or without coinductive loop detection. */
class Resolution implements Calculus {
    final HornProgram program;
    final Bindings bindings;
    final Resolvent resolvent;

    private final Method method;

    /** Two substitution reductions may not follow one another. */
    private boolean justSubstituted;

    Resolution(HornProgram program, List<Struct> goal, ProverSettings settings, Bindings bindings) {
        this.program = program;
        this.bindings = bindings;
        this.method = settings.method();
        this.resolvent = new Resolvent(goal, settings.selection(), bindings);
    }

    @Override
    public Optional<List<Struct>> answer() {
        return resolvent.isEmpty() ? Optional.of(List.of()) : Optional.empty();
    }

    @Override
    public List<Struct> openGoals() {
        return resolvent.atoms();
    }

    @Override
    public int selectedPosition() {
        return resolvent.atoms().indexOf(resolvent.selected().atom);
    }

    @Override
    public Iterator<Move> moves(int depth) {
        Resolvent.Goal goal = resolvent.selected();
        List<Move> loops = new ArrayList<>();
        for (Resolvent.Goal above = goal.parent;
                above != null && method.detectsLoops() && program.mayLoop(goal.atom);
                above = above.parent) {
            Struct ancestor = above.atom;
            int mark = bindings.mark();
            boolean unifies = bindings.unify(goal.atom, ancestor);
            boolean identical = bindings.mark() == mark;
            bindings.undoTo(mark);
            Move loop = () -> bindings.unify(goal.atom, ancestor) ? take(goal, List.of(), "loop", null) : null;
            if (unifies && identical) {
                // This closes the goal and binds nothing, so no other step could give a more general answer.
                return List.of(loop).iterator();
            } else if (unifies) {
                loops.add(loop);
            }
        }
        return Stream.concat(
                        loops.stream(),
                        program.clausesFor(goal.atom).stream().<Move>map(clause -> () -> resolve(goal, clause, depth)))
                .iterator();
    }

    @Nullable
    Outcome resolve(Resolvent.Goal goal, HornClause clause, int depth) {
        int mark = bindings.mark();
        long age = bindings.youngest();
        HornClause.Variant variant = clause.rename("_" + (depth + 1), bindings);
        if (!bindings.unify(variant.head(), goal.atom)) {
            return null;
        } else if (!method.isStructural()) {
            return take(goal, variant.body(), clause.label(), variant);
        } else if (bindings.onlyMatched(mark, age)) {
            return take(goal, variant.body(), "rewrite " + clause.label(), variant);
        } else if (justSubstituted) {
            return null;
        }
        setJustSubstituted(true);
        return new Taken("substitute " + clause.label(), null);
    }

    private Taken take(Resolvent.Goal goal, List<Struct> body, String label, HornClause.@Nullable Variant variant) {
        resolvent.replace(goal, body);
        setJustSubstituted(false);
        return new Taken(label, variant);
    }

    private void setJustSubstituted(boolean now) {
        if (now != justSubstituted) {
            justSubstituted = now;
            bindings.onUndo(() -> justSubstituted = !now);
        }
    }
}
