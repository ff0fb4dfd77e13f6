package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.transform.diagnostic.Code;
import dev.hornbeam.transform.diagnostic.InputException;
import dev.hornbeam.transform.logic.Printer;
import dev.hornbeam.transform.value.Aggregate;
import dev.hornbeam.transform.value.Value;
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
        } else if (aggregate == Aggregate.SUM || aggregate == Aggregate.AVG) {
            if (Ids.isSmall(id)) {
                sumOfSmall += id;
            } else if (coding.decode(id) instanceof Value.Numeric number) {
                sumOfOthers = sumOfOthers.add(number.decimal());
                sawFraction |= number instanceof Value.Decimal;
            } else {
                throw new InputException(
                        Code.TYPE_MISMATCH,
                        aggregate.id() + " needs numbers, but was given " + Printer.value(coding.decode(id)),
                        "keep only numbers in that column");
            }
        }
    }

    public int result(Coding coding) {
        return switch (aggregate) {
            case COUNT, COUNT_DISTINCT -> coding.encode(Value.of(count));
            case MIN, MAX -> best;
            case AVG ->
                count == 0
                        ? Ids.NULL
                        : coding.encode(
                                new Value.Decimal(sum().divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)));
            case SUM -> coding.encode(checkedSum());
        };
    }

    private BigDecimal sum() {
        return sumOfOthers.add(BigDecimal.valueOf(sumOfSmall));
    }

    private Value checkedSum() {
        Value sum = new Value.Decimal(sum()).canonical();
        if (!sawFraction && sum instanceof Value.Decimal) {
            throw new InputException(
                    Code.OVERFLOW,
                    "integer overflow: the sum " + sum + " does not fit in 64 bits",
                    "sum smaller groups, or scale the numbers down");
        }
        return sum;
    }
}
