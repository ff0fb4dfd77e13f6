package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Slots;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/** One end of the values that a comparison with what is known already allows a column of a leaf. */
record Range(Expr inner, Expr outer, boolean isLeast) {
    static Optional<Range> of(Expr test, BitSet own) {
        if (!(test instanceof Expr.Call call) || !call.routine().name().matches("[<>]=?") || Slots.isVolatile(test)) {
            return Optional.empty();
        }
        return IntStream.range(0, 2)
                .mapToObj(side -> new Range(
                        call.arguments().get(side),
                        call.arguments().get(1 - side),
                        call.routine().name().startsWith(">") == (side == 0)))
                .filter(range -> Keys.column(range.inner())
                                .filter(column -> own.get(column.slot()))
                                .isPresent()
                        && !Slots.free(range.outer()).intersects(own))
                .findFirst();
    }
}
