package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.OnIds;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Comparison;

/**
 * Filters a set of ids by comparing each with a value of the row. Where all ids of a bitmap word must give one result, it
 * tests them at once.
 */
final class Mask {
    private final Comparison comparison;
    private final boolean negated;
    private final boolean memberOnLeft;
    private final boolean memberOnRight;
    private final int[] others;
    private final Coding coding;
    private final Budget budget;

    /** The sides of the test are terms, and one or both are {@code member}. */
    Mask(Literal literal, Variable member, Wiring wiring) {
        Condition test = (Condition) (literal instanceof Negation negation ? negation.negated() : literal);
        this.comparison = test.comparison();
        this.negated = literal instanceof Negation;
        this.memberOnLeft = test.left().equals(member);
        this.memberOnRight = test.right().equals(member);
        this.others = memberOnLeft && memberOnRight
                ? wiring.worker.constant(0)
                : wiring.read(memberOnLeft ? test.right() : test.left());
        this.coding = wiring.worker.coding();
        this.budget = wiring.worker.budget();
    }

    /** Drops the ids that fail, in place, and returns the new end. */
    int filter(int row, long[] entries, int from, int to) {
        int end = from;
        for (int i = from; i < to; i++) {
            int passing = passing(entries[i], others[row]);
            if (passing != 0) {
                entries[end++] = Entries.of(Entries.word(entries[i]), passing);
            }
        }
        return end;
    }

    private int passing(long entry, int other) {
        int first = Entries.lowestId(entry, Entries.bits(entry));
        boolean alike = Entries.word(entry) != Entries.wordOfId(other)
                && Entries.word(entry) != Entries.wordOfId(Ids.NULL)
                && (OnIds.isOnIdentity(comparison)
                        || (comparison.isOrdering() && Ids.isSmall(first) && Ids.isSmall(other)));
        if (alike) {
            return holds(first, other) ? Entries.bits(entry) : 0;
        }
        int passing = 0;
        for (int bits = Entries.bits(entry); bits != 0; bits &= bits - 1) {
            passing |= holds(Entries.lowestId(entry, bits), other) ? Integer.lowestOneBit(bits) : 0;
        }
        return passing;
    }

    private boolean holds(int member, int other) {
        int left = memberOnLeft ? member : other;
        int right = memberOnRight ? member : other;
        int outcome = OnIds.compare(comparison, left, right);
        return negated
                != (outcome == OnIds.UNDECIDED
                        ? comparison.holds(coding.decode(left), coding.decode(right), budget)
                        : outcome == OnIds.TRUE);
    }
}
