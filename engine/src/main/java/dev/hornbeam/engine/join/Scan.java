package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate.Stored;
import org.jspecify.annotations.Nullable;

/** Looks an atom up in an index. Negated, it goes on only where no row matches. */
final class Scan implements Step {
    private static final int ROWS_OF_A_FIRST_TURN = 32;

    private final Index index;
    private final @Nullable Agenda agenda;
    private final int[] keySlots;
    private final Match match;
    private final boolean negated;
    private final boolean stored;
    private final Step next;
    private final Budget budget;
    private final Work work;
    private final Slice slice = new Slice();

    /** With an agenda, a group's rows must stay where they are. */
    Scan(Index index, Site site, @Nullable Agenda agenda, Context context, Step next) {
        this.index = index;
        this.agenda = agenda;
        this.keySlots = site.lookUp().keySlots();
        this.match = site.lookUp().match();
        this.negated = site.literal() instanceof Negation;
        this.stored = site.lookUp().atom().predicate() instanceof Stored;
        this.next = next;
        this.budget = context.budget();
        this.work = context.work();
    }

    @Override
    public void run(int[] frame) {
        int group = index.find(frame, keySlots);
        if (negated || match.onlyTests()) {
            if ((group != Index.NO_GROUP && anyMatches(group, frame)) != negated) {
                next.run(frame);
            }
        } else if (group != Index.NO_GROUP) {
            index.open(group, slice);
            scan(slice.columns(), slice.from(), slice.to(), ROWS_OF_A_FIRST_TURN, frame);
        }
    }

    /** Each turn takes twice the rows of the last, so a long scan has few turns and a short need wastes little. */
    private void scan(int[][] columns, int from, int to, long turn, int[] frame) {
        int end = agenda == null ? to : (int) Math.min(to, from + turn);
        if (agenda != null && end < to) {
            agenda.postpone(frame, restored -> scan(columns, end, to, 2 * turn, restored));
        }
        touched(end - from);
        for (int row = from; row < end; row++) {
            if (match.apply(columns, row, frame)) {
                next.run(frame);
            }
        }
    }

    int rowsFor(int[] frame) {
        int group = index.find(frame, keySlots);
        if (group == Index.NO_GROUP) {
            return 0;
        }
        index.open(group, slice);
        return slice.to() - slice.from();
    }

    private boolean anyMatches(int group, int[] frame) {
        index.open(group, slice);
        for (int row = slice.from(); row < slice.to(); row++) {
            touched(1);
            if (match.apply(slice.columns(), row, frame)) {
                return true;
            }
        }
        return false;
    }

    private void touched(int rows) {
        budget.spend(rows);
        if (stored) {
            work.assertionsTouched += rows;
        }
    }
}
