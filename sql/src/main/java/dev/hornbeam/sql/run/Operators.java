package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.SortKey;
import dev.hornbeam.sql.type.Datums;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The operators that are a few lines each. */
public final class Operators {
    private static final int SMALLEST_SORT = 1024;

    private Operators() {}

    public static Operator filter(Operator input, Evaluator test) {
        return frame -> {
            SlotCursor rows = input.open(frame);
            return () -> {
                while (rows.next()) {
                    if (test.holds(frame)) {
                        return true;
                    }
                }
                return false;
            };
        };
    }

    public static Operator compute(Operator input, int slot, Evaluator value) {
        return frame -> {
            SlotCursor rows = input.open(frame);
            return () -> {
                if (!rows.next()) {
                    return false;
                }
                frame.slots[slot] = value.evaluate(frame);
                return true;
            };
        };
    }

    public static Operator join(Operator left, Operator right) {
        return left.equals(Operator.UNIT)
                ? right
                : frame -> {
                    SlotCursor outer = left.open(frame);
                    return SlotCursor.chain(() -> outer.next() ? right.open(frame) : null);
                };
    }

    /** Gives one row of nulls in place of none. */
    public static Operator orNulls(Operator input, int[] slots) {
        @Nullable Object[] nulls = new Object[slots.length];
        return frame -> new SlotCursor() {
            private SlotCursor rows = input.open(frame);
            private boolean started;

            @Override
            public boolean next() {
                boolean first = !started;
                started = true;
                if (rows.next()) {
                    return true;
                }
                rows = SlotCursor.EMPTY;
                if (first) {
                    frame.restore(slots, nulls);
                }
                return first;
            }
        };
    }

    public static Operator values(List<Evaluator[]> rows, int[] into) {
        return frame -> frame.replay(
                rows.stream()
                        .<@Nullable Object[]>map(row -> Evaluator.all(row, frame))
                        .iterator(),
                into);
    }

    /** Each function gives an Iterator. The last slot counts the rows. */
    public static Operator generate(Evaluator[] functions, int[] into) {
        return frame -> {
            @Nullable Object[] sets = Evaluator.all(functions, frame);
            long[] number = {0};
            return () -> {
                frame.execution().budget.spend(1);
                boolean any = false;
                for (int i = 0; i < sets.length; i++) {
                    Iterator<?> set = sets[i] instanceof Iterator<?> given ? given : Collections.emptyIterator();
                    any |= set.hasNext();
                    frame.slots[into[i]] = set.hasNext() ? set.next() : null;
                }
                frame.slots[into[sets.length]] = ++number[0];
                return any;
            };
        };
    }

    public static Operator distinct(Operator input, Evaluator[] key) {
        Object owner = new Object();
        return frame -> {
            Set<Object> seen = new HashSet<>();
            Budget holding = frame.execution().holdingOf(owner);
            return filter(input, unused -> isNew(Evaluator.all(key, frame), seen, holding))
                    .open(frame);
        };
    }

    static boolean isNew(@Nullable Object[] row, Set<Object> seen, Budget holding) {
        boolean added = seen.add(Datums.keyOfAll(row));
        if (added) {
            holding.charge(Datums.bytes(row));
        }
        return added;
    }

    /** {@code row} gives the values of the slots and then of the keys. Only the first {@code wanted} rows are kept, unless that is null. */
    public static Operator sort(Operator input, int[] slots, Evaluator[] row, List<SortKey> keys, Evaluator wanted) {
        Comparator<@Nullable Object[]> order = SortKey.comparator(keys, slots.length);
        Object owner = new Object();
        return frame -> {
            long most = wanted.evaluate(frame) instanceof Long count
                    ? Math.min(count, Integer.MAX_VALUE)
                    : Integer.MAX_VALUE;
            RowBuffer buffer = new RowBuffer(frame.execution().holdingOf(owner));
            for (SlotCursor rows = input.open(frame); rows.next(); ) {
                buffer.add(Evaluator.all(row, frame));
                if (buffer.rows.size() > Math.max(SMALLEST_SORT, 4 * most)) {
                    buffer.sort(order);
                    buffer.truncate((int) most);
                }
            }
            buffer.sort(order);
            return frame.replay(buffer.rows.iterator(), slots);
        };
    }

    public static Operator limit(Operator input, Evaluator offset, Evaluator count, Evaluator[] ties) {
        return frame -> {
            long skipped = amount(offset.evaluate(frame), 0);
            long wanted = amount(count.evaluate(frame), Long.MAX_VALUE);
            return wanted == 0
                    ? SlotCursor.EMPTY
                    : new SlotCursor() {
                        private final SlotCursor rows = input.open(frame);
                        private long given = -skipped;
                        private @Nullable Object last;

                        @Override
                        public boolean next() {
                            if (given == wanted) {
                                return ties.length > 0
                                        && rows.next()
                                        && Objects.equals(last, Datums.keyOfAll(Evaluator.all(ties, frame)));
                            }
                            while (rows.next()) {
                                if (++given > 0) {
                                    last = given == wanted ? Datums.keyOfAll(Evaluator.all(ties, frame)) : null;
                                    return true;
                                }
                            }
                            return false;
                        }
                    };
        };
    }

    private static long amount(@Nullable Object given, long otherwise) {
        long amount = given instanceof Long count ? count : otherwise;
        if (amount < 0) {
            throw Failures.badValue("LIMIT and OFFSET cannot be negative");
        }
        return amount;
    }

    /** Copies each row of a branch to other slots. With {@code apart} the branch has a frame of its own. */
    public static Operator moving(Operator input, int[] from, int[] into, boolean apart) {
        return frame -> {
            StatementFrame own = apart ? frame.copy() : frame;
            SlotCursor rows = input.open(own);
            return new SlotCursor() {
                @Override
                public boolean next() {
                    boolean found = rows.next();
                    for (int i = 0; found && i < from.length; i++) {
                        frame.slots[into[i]] = own.slots[from[i]];
                    }
                    return found;
                }

                @Override
                public long count() {
                    return rows.count();
                }
            };
        };
    }

    public static Operator concat(List<Operator> branches) {
        return frame -> {
            Iterator<Operator> rest = branches.iterator();
            return SlotCursor.chain(() -> rest.hasNext() ? rest.next().open(frame) : null);
        };
    }

    /** INTERSECT ALL, or else EXCEPT ALL, of two operators that fill the same slots. */
    public static Operator matching(Operator left, Operator right, int[] slots, boolean intersect) {
        Object owner = new Object();
        return frame -> {
            Budget holding = frame.execution().holdingOf(owner);
            Map<Object, long[]> copies = new HashMap<>();
            for (SlotCursor rows = right.open(frame); rows.next(); ) {
                @Nullable Object[] row = frame.save(slots);
                if (copies.computeIfAbsent(Datums.keyOfAll(row), unused -> new long[1])[0]++ == 0) {
                    holding.charge(Datums.bytes(row));
                }
            }
            return filter(left, unused -> {
                        long[] unmatched = copies.get(Datums.keyOfAll(frame.save(slots)));
                        return intersect == (unmatched != null && unmatched[0]-- > 0);
                    })
                    .open(frame);
        };
    }
}
