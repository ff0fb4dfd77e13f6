package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.math.MathContext;

/** One aggregate over the values of one group. Nulls are skipped, and the order of the values makes no difference. */
public final class Accumulator {
    static final int BYTES = 48;

    private final Aggregate aggregate;
    private long count;
    private long sumOfSmall;
    private BigDecimal sumOfOthers = BigDecimal.ZERO;
    private boolean sawFraction;
    private int best = Ids.NULL;

    public Accumulator(Aggregate aggregate) {
        this.aggregate = aggregate;
    }

    static boolean improves(Aggregate aggregate, int candidate, int best, Coding coding) {
        if (Ids.isSmall(candidate) && Ids.isSmall(best)) {
            return aggregate == Aggregate.MIN ? candidate < best : candidate > best;
        }
        return candidate != best && aggregate.improves(coding.decode(candidate), coding.decode(best));
    }

    public void add(int id, Coding coding) {
        if (id == Ids.NULL) {
            return;
        }
        count++;
        if (aggregate.isExtreme()) {
            best = improves(aggregate, id, best, coding) ? id : best;
        } else if (aggregate.adds()) {
            if (Ids.isSmall(id)) {
                sumOfSmall += id;
            } else {
                Value.Numeric number = addend(aggregate, coding.decode(id));
                sumOfOthers = sumOfOthers.add(number.decimal());
                sawFraction |= number instanceof Value.Decimal;
            }
        }
    }

    boolean countsDistinct() {
        return aggregate == Aggregate.COUNT_DISTINCT;
    }

    /** Adds the values that another has been given. */
    void addAll(Accumulator other, Coding coding) {
        count += other.count;
        sumOfSmall += other.sumOfSmall;
        sumOfOthers = sumOfOthers.add(other.sumOfOthers);
        sawFraction |= other.sawFraction;
        best = improves(aggregate, other.best, best, coding) ? other.best : best;
    }

    /** A value that is given to sum or avg, which must be a number. */
    public static Value.Numeric addend(Aggregate aggregate, Value value) {
        if (value instanceof Value.Numeric number) {
            return number;
        }
        throw new InputException(
                Code.TYPE_MISMATCH,
                aggregate.id() + " needs numbers, but was given " + Printer.value(value),
                "keep only numbers in that column");
    }

    public int result(Coding coding) {
        return switch (aggregate) {
            case COUNT, COUNT_DISTINCT -> coding.encode(Value.of(count));
            case MIN, MAX -> best;
            case MIN_BY, MAX_BY -> throw new IllegalStateException("normalising turns " + aggregate + " into min");
            case SUM, EXACT_SUM, AVG ->
                coding.encode(total(aggregate, count, sumOfOthers.add(BigDecimal.valueOf(sumOfSmall)), sawFraction));
        };
    }

    /** The sum or avg of so many numbers, which add up to {@code added}. */
    public static Value total(Aggregate aggregate, long count, BigDecimal added, boolean sawFraction) {
        if (aggregate == Aggregate.AVG) {
            return count == 0
                    ? Value.NULL
                    : new Value.Decimal(added.divide(BigDecimal.valueOf(count), MathContext.DECIMAL128));
        }
        Value sum = new Value.Decimal(added).canonical();
        if (aggregate == Aggregate.SUM && !sawFraction && sum instanceof Value.Decimal) {
            throw new InputException(
                    Code.OVERFLOW,
                    "integer overflow: the sum " + sum + " does not fit in 64 bits",
                    "sum smaller groups, or scale the numbers down");
        }
        return sum;
    }
}
