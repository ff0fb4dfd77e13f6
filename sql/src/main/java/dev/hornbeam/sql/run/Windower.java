package dev.hornbeam.sql.run;

import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.algebra.WindowCall;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out one window function, and gives the rows in its window's order. */
public final class Windower implements Operator {
    private final Operator input;
    private final WindowCall call;
    private final Evaluator[] expressions;
    private final int[] slots;

    /** The last of {@code slots} gets the result, and the others are carried over from the input. */
    public Windower(Operator input, WindowCall call, Evaluator[] expressions, int[] slots) {
        this.input = input;
        this.call = call;
        this.expressions = expressions;
        this.slots = slots;
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        RowBuffer buffer = new RowBuffer(frame.execution().holdingOf(this));
        int first = expressions.length - call.arguments().size();
        Evaluator[] arguments = Arrays.copyOfRange(expressions, first, expressions.length);
        for (SlotCursor rows = input.open(frame); rows.next(); ) {
            @Nullable Object[] row = Arrays.copyOf(frame.save(slots), slots.length + first + 1);
            for (int i = 0; i < first; i++) {
                row[slots.length + i] = expressions[i].evaluate(frame);
            }
            @Nullable
            Object[] given =
                    call.aggregate() == null ? Evaluator.all(arguments, frame) : Tally.inputs(arguments, frame);
            row[row.length - 1] = Arrays.asList(given);
            buffer.add(row);
        }
        Comparator<@Nullable Object[]> byPartition = SortKey.comparator(
                call.partition().stream()
                        .map(key -> new SortKey(key, false, false))
                        .toList(),
                slots.length);
        int orderAt = slots.length + call.partition().size();
        buffer.sort(byPartition.thenComparing(SortKey.comparator(call.order(), orderAt)));
        List<@Nullable Object[]> rows = buffer.rows;
        for (int from = 0, to = 1; from < rows.size(); to++) {
            if (to == rows.size() || byPartition.compare(rows.get(from), rows.get(to)) != 0) {
                Partition partition = new Partition(call, rows.subList(from, to), orderAt, buffer.holding);
                for (int row = from; row < to; row++) {
                    rows.get(row)[slots.length - 1] = partition.valueAt(row - from);
                }
                from = to;
            }
        }
        return frame.replay(rows.iterator(), slots);
    }
}
