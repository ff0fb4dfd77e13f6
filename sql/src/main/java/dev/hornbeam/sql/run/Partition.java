package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.algebra.WindowCall;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sorted rows of one partition of a window. From {@code orderAt} on a row holds its sort keys, its measure, its two offsets and a list of the arguments. */
final class Partition {
    private final WindowCall call;
    private final WindowCall.Extent extent;
    private final List<@Nullable Object[]> rows;
    private final int measureAt;
    private final Budget holding;

    /** Peers are the rows with the same sort keys. Each row's group of them, and where each group starts. */
    private final int[] groupOf;

    private final List<Integer> groupStarts = new ArrayList<>();

    /** The last frame's aggregate, which the next goes on from where it can. */
    private @Nullable Tally tally;

    private int talliedFrom;
    private int talliedTo;
    private @Nullable Object tallied;

    Partition(WindowCall call, List<@Nullable Object[]> rows, int orderAt, Budget budget) {
        this.call = call;
        this.extent = call.extent();
        this.rows = rows;
        this.measureAt = orderAt + call.order().size();
        this.holding = budget.part();
        this.groupOf = new int[rows.size()];
        Comparator<@Nullable Object[]> order = SortKey.comparator(call.order(), orderAt);
        for (int row = 0; row < rows.size(); row++) {
            if (row == 0 || order.compare(rows.get(row - 1), rows.get(row)) != 0) {
                groupStarts.add(row);
            }
            groupOf[row] = groupStarts.size() - 1;
        }
        groupStarts.add(rows.size());
    }

    /** Rows are asked for in order. */
    @Nullable
    Object valueAt(int row) {
        if (call.aggregate() != null) {
            return aggregate(call.aggregate(), row);
        }
        long before = groupStarts.get(groupOf[row]);
        return switch (call.function()) {
            case "row_number" -> (Object) (row + 1L);
            case "rank" -> (Object) (before + 1);
            case "dense_rank" -> (Object) (groupOf[row] + 1L);
            case "percent_rank" -> (Object) (before / Math.max(1.0, rows.size() - 1));
            case "cume_dist" -> (Object) (groupStarts.get(groupOf[row] + 1) / (double) rows.size());
            case "ntile" -> arguments(0).get(0) instanceof Long tiles ? tile(row, positive(tiles)) : null;
            case "lead" -> shifted(row, 1);
            case "lag" -> shifted(row, -1);
            case "first_value" -> nth(row, 1);
            case "last_value" -> nth(row, -1);
            default -> arguments(row).get(1) instanceof Long number ? nth(row, positive(number)) : null;
        };
    }

    private List<?> arguments(int row) {
        return (List<?>) requireNonNull(rows.get(row)[measureAt + 3]);
    }

    private long positive(long number) {
        if (number <= 0) {
            throw Failures.badValue(call.function() + " needs a number above zero");
        }
        return number;
    }

    /** The first tiles have one row more than the rest. */
    private Long tile(int row, long tiles) {
        long size = rows.size() / tiles;
        long larger = rows.size() % tiles;
        return 1 + (row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
    }

    private @Nullable Object shifted(int row, int direction) {
        if (!(arguments(row).get(1) instanceof Long distance)) {
            return null;
        }
        long steps = Math.abs(Math.max(-rows.size(), Math.min(rows.size(), distance)));
        int step = direction * Long.signum(distance);
        long target = row + (call.ignoresNulls() ? 0 : step * steps);
        while (call.ignoresNulls() && steps > 0 && isRow(target)) {
            holding.spend(1);
            target += step;
            steps -= isRow(target) && arguments((int) target).get(0) != null ? 1 : 0;
        }
        return isRow(target) ? arguments((int) target).get(0) : arguments(row).get(2);
    }

    private boolean isRow(long position) {
        return position >= 0 && position < rows.size();
    }

    /** A negative number counts from the end of the frame. */
    private @Nullable Object nth(int row, long number) {
        int from = edge(row, false);
        int to = edge(row, true);
        long left = Math.abs(number);
        for (int i = 0; i < to - from; i++) {
            holding.spend(1);
            int other = number > 0 ? from + i : to - 1 - i;
            if (counts(other, row) && !(call.ignoresNulls() && arguments(other).get(0) == null) && --left == 0) {
                return arguments(other).get(0);
            }
        }
        return null;
    }

    private @Nullable Object aggregate(AggregateCall aggregate, int row) {
        int from = edge(row, false);
        int to = Math.max(from, edge(row, true));
        boolean slid = false;
        while (tally != null
                && extent.exclusion() == WindowCall.Exclusion.NO_OTHERS
                && talliedFrom < Math.min(from, talliedTo)) {
            tally = tally.remove(arguments(talliedFrom++).toArray()) ? tally : null;
            slid = true;
        }
        if (tally == null
                || from != talliedFrom
                || to < talliedTo
                || extent.exclusion() != WindowCall.Exclusion.NO_OTHERS) {
            holding.release();
            tally = new Tally(aggregate, holding);
            talliedFrom = from;
            talliedTo = from;
        } else if (to == talliedTo && !slid) {
            return tallied;
        }
        for (; talliedTo < to; talliedTo++) {
            holding.spend(1);
            if (counts(talliedTo, row)) {
                tally.add(arguments(talliedTo).toArray());
            }
        }
        tallied = tally.result();
        if (tallied instanceof String || tallied instanceof List) {
            holding.charge(Datums.bytes(new Object[] {tallied}));
        }
        return tallied;
    }

    private boolean counts(int other, int row) {
        return switch (extent.exclusion()) {
            case NO_OTHERS -> true;
            case CURRENT_ROW -> other != row;
            case GROUP -> groupOf[other] != groupOf[row];
            case TIES -> other == row || groupOf[other] != groupOf[row];
        };
    }

    /** The first row of the frame, or the one after its last. */
    private int edge(int row, boolean isEnd) {
        WindowCall.Edge edge = isEnd ? extent.end() : extent.start();
        int past = isEnd ? 1 : 0;
        Object offset = rows.get(row)[measureAt + 1 + past];
        if (edge.unbounded()) {
            return edge.side() < 0 ? 0 : rows.size();
        } else if (extent.unit() == WindowCall.Unit.RANGE) {
            return edge.side() == 0 || offset == null
                    ? groupStarts.get(groupOf[row] + past)
                    : firstBeyond(offset, isEnd);
        }
        if (!(offset instanceof Long count) || count < 0) {
            throw Failures.badValue("the offset of a frame cannot be null or negative");
        }
        long shift = edge.side() * Math.min(count, rows.size()) + past;
        return extent.unit() == WindowCall.Unit.ROWS
                ? (int) Math.max(0, Math.min(rows.size(), row + shift))
                : groupStarts.get((int) Math.max(0, Math.min(groupStarts.size() - 1, groupOf[row] + shift)));
    }

    private int firstBeyond(Object limit, boolean strictly) {
        return Bisection.countBefore(
                rows, row -> call.order().get(0).compare(row[measureAt], limit) < (strictly ? 1 : 0));
    }
}
