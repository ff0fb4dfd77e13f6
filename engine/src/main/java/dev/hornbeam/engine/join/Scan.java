package dev.hornbeam.engine.join;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.order.BodyOrder;

/** Looks an atom up in an index. Negated, it goes on only where no row matches. */
final class Scan implements Step {
    private final Index index;
    private final int[] keySlots;
    private final Match match;
    private final boolean negated;
    private final boolean stored;
    private final Step next;
    private final Budget budget;
    private final Work work;
    private final Slice slice = new Slice();

    Scan(Index index, int[] keySlots, Match match, Literal literal, Context context, Step next) {
        this.index = index;
        this.keySlots = keySlots;
        this.match = match;
        this.negated = literal instanceof Negation;
        this.stored = requireNonNull(BodyOrder.callIn(literal)).predicate() instanceof Stored;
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
            int[][] columns = slice.columns();
            int end = slice.to();
            touched(end - slice.from());
            for (int row = slice.from(); row < end; row++) {
                if (match.apply(columns, row, frame)) {
                    next.run(frame);
                }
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
