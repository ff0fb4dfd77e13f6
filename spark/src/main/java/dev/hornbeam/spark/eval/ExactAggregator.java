package dev.hornbeam.spark.eval;

import dev.hornbeam.engine.bottomup.Accumulator;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.spark.data.TaskFailure;
import java.math.BigDecimal;
import java.util.function.Supplier;
import org.apache.spark.sql.Encoder;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.expressions.Aggregator;

/** Sum, avg, min and max over cells, exactly as the local engine has them. Spark's own stop at 38 digits, and know one type. */
final class ExactAggregator extends Aggregator<String, ExactAggregator.Partial, String> {
    private static final long serialVersionUID = 1L;

    /** What some of a group's values come to. */
    public static final class Partial {
        long count;
        BigDecimal sum = BigDecimal.ZERO;
        boolean sawFraction;
        String best = TaggedTexts.NULL;
    }

    private final Aggregate aggregate;
    private final int rule;

    ExactAggregator(Aggregate aggregate, int rule) {
        this.aggregate = aggregate;
        this.rule = rule;
    }

    @Override
    public Partial zero() {
        return new Partial();
    }

    @Override
    public Partial reduce(Partial total, String cell) {
        Partial one = new Partial();
        if (aggregate.isExtreme()) {
            one.best = cell;
        } else if (!cell.equals(TaggedTexts.NULL)) {
            Value.Numeric number = placingErrors(() -> Accumulator.addend(aggregate, TaggedTexts.value(cell)));
            one.count = 1;
            one.sum = number.decimal();
            one.sawFraction = number instanceof Value.Decimal;
        }
        return merge(total, one);
    }

    @Override
    public Partial merge(Partial total, Partial more) {
        total.count += more.count;
        total.sum = total.sum.add(more.sum);
        total.sawFraction |= more.sawFraction;
        total.best = aggregate.improves(TaggedTexts.value(more.best), TaggedTexts.value(total.best))
                ? more.best
                : total.best;
        return total;
    }

    @Override
    public String finish(Partial total) {
        return aggregate.isExtreme()
                ? total.best
                : TaggedTexts.of(
                        placingErrors(() -> Accumulator.total(aggregate, total.count, total.sum, total.sawFraction)));
    }

    @Override
    public Encoder<Partial> bufferEncoder() {
        return Encoders.kryo(Partial.class);
    }

    @Override
    public Encoder<String> outputEncoder() {
        return Encoders.STRING();
    }

    private <T> T placingErrors(Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException error) {
            throw new TaskFailure(error, rule);
        }
    }
}
