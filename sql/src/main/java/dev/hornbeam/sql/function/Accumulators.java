package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.sql.function.AggregateRoutine.Accumulator;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** The states that aggregates keep. All but a count give null for no rows. */
final class Accumulators {
    private Accumulators() {}

    static final class Count implements Accumulator {
        private long count;

        @Override
        public void add(Arguments arguments) {
            count++;
        }

        @Override
        public boolean remove(Arguments arguments) {
            count--;
            return true;
        }

        @Override
        public Object result() {
            return count;
        }
    }

    static final class Fold implements Accumulator {
        private final BinaryOperator<Object> combine;
        private @Nullable Object state;

        Fold(BinaryOperator<Object> combine) {
            this.combine = combine;
        }

        @Override
        public void add(Arguments arguments) {
            state = state == null ? arguments.get(0) : combine.apply(state, arguments.get(0));
        }

        @Override
        public @Nullable Object result() {
            return state;
        }
    }

    /** The first argument of the row whose second is the greatest (1) or the least (-1). */
    static final class Best implements Accumulator {
        private final int sign;
        private @Nullable Arguments best;

        Best(int sign) {
            this.sign = sign;
        }

        @Override
        public void add(Arguments arguments) {
            if (arguments.orNull(1) != null
                    && (best == null || sign * Datums.compare(arguments.get(1), best.get(1)) > 0)) {
                best = arguments;
            }
        }

        @Override
        public @Nullable Object result() {
            return best == null ? null : best.orNull(0);
        }
    }

    /** Adds integers in a long for as long as they fit. */
    static final class ExactSum implements Accumulator {
        private final BiFunction<BigDecimal, Long, Object> finish;
        private BigDecimal large = BigDecimal.ZERO;
        private long small;
        private boolean mixesScales;
        private long count;

        ExactSum(BiFunction<BigDecimal, Long, Object> finish) {
            this.finish = finish;
        }

        @Override
        public void add(Arguments arguments) {
            count++;
            if (arguments.get(0) instanceof Long integer && (integer + small >= small) == (integer >= 0)) {
                small += integer;
            } else {
                BigDecimal number = exact(arguments.get(0));
                mixesScales |= (count > 1 || large.scale() > 0) && number.scale() != large.scale();
                large = large.add(number);
            }
        }

        @Override
        public boolean remove(Arguments arguments) {
            count--;
            large = large.subtract(exact(arguments.get(0)));
            return !mixesScales;
        }

        @Override
        public @Nullable Object result() {
            return count == 0 ? null : finish.apply(large.add(BigDecimal.valueOf(small)), count);
        }
    }

    static final class ExactVariance implements Accumulator {
        private final int lostDegrees;
        private final boolean root;
        private BigDecimal sum = BigDecimal.ZERO;
        private BigDecimal squares = BigDecimal.ZERO;
        private long count;

        ExactVariance(int lostDegrees, boolean root) {
            this.lostDegrees = lostDegrees;
            this.root = root;
        }

        @Override
        public void add(Arguments arguments) {
            BigDecimal number = exact(arguments.get(0));
            count++;
            sum = sum.add(number);
            squares = squares.add(number.multiply(number));
        }

        @Override
        public @Nullable Object result() {
            BigDecimal spread = squares.multiply(BigDecimal.valueOf(count)).subtract(sum.multiply(sum));
            if (count <= lostDegrees || spread.signum() == 0) {
                return count <= lostDegrees ? null : BigDecimal.ZERO;
            }
            BigDecimal variance = Decimals.divide(
                    spread, BigDecimal.valueOf(count).multiply(BigDecimal.valueOf(count - lostDegrees)));
            return root ? Decimals.sqrt(variance, variance.scale()) : variance;
        }
    }

    private static BigDecimal exact(Object number) {
        return number instanceof Long integer ? BigDecimal.valueOf(integer) : (BigDecimal) number;
    }

    /** Sums, and sums of products of deviations, by the method of Youngs and Cramer. The arguments are y and x, or x alone. */
    static final class FloatMoments implements Accumulator {
        interface Statistic {
            @Nullable
            Double of(FloatMoments moments);
        }

        private final Statistic finish;
        double count;
        double x;
        double y;
        double xx;
        double yy;
        double xy;

        FloatMoments(Statistic finish) {
            this.finish = finish;
        }

        @Override
        public void add(Arguments arguments) {
            double nextY = arguments.real(0);
            double nextX = arguments.real(arguments.count() - 1);
            count++;
            x += nextX;
            y += nextY;
            if (count > 1) {
                double offX = nextX * count - x;
                double offY = nextY * count - y;
                double scale = 1 / (count * (count - 1));
                xx += arguments.count() == 1 ? offX * offX / (count * (count - 1)) : offX * offX * scale;
                yy += offY * offY * scale;
                xy += offX * offY * scale;
            }
        }

        double meanOfX() {
            return x / count;
        }

        @Override
        public @Nullable Object result() {
            Double result = count == 0 ? null : finish.of(this);
            return result == null ? null : Casts.toFloat(result, DataType.DOUBLE);
        }
    }

    static final class Collected implements Accumulator {
        interface Result {
            @Nullable
            Object of(List<Arguments> rows);
        }

        private final Result finish;
        private final List<Arguments> rows = new ArrayList<>();

        Collected(Result finish) {
            this.finish = finish;
        }

        @Override
        public void add(Arguments arguments) {
            rows.add(arguments);
        }

        @Override
        public @Nullable Object result() {
            return rows.isEmpty() ? null : finish.of(rows);
        }
    }
}
