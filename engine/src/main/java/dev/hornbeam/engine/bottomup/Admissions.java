package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.language.value.ValueOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The state of one {@link Gate}. */
abstract class Admissions {
    final Coding coding;

    Admissions(Coding coding) {
        this.coding = coding;
    }

    static Admissions of(Gate gate, int arity, Coding coding, Memory memory) {
        if (gate instanceof Gate.Choice choice) {
            return new Choices(choice, coding, memory);
        } else if (gate instanceof Gate.Limit limit) {
            return new Tally(limit, coding);
        }
        return gate instanceof Gate.Veto
                ? new Vetoes(arity, coding, memory)
                : gate instanceof Gate.Numbering ? new Numbers(coding) : new UnionFind(coding, memory);
    }

    /** Adds what comes out to {@code admitted}. The rows that are offered are all different. */
    abstract void pass(SetRelation offered, TableBuilder admitted, Memory memory);

    final int compare(int left, int right) {
        return left == right
                ? 0
                : Ids.isSmall(left) && Ids.isSmall(right)
                        ? Integer.compare(left, right)
                        : ValueOrder.compare(coding.decode(left), coding.decode(right));
    }

    /** Ids depend on which thread saw a value first, and the answers must not. */
    final List<int[]> inOrder(SetRelation rows, Memory memory) {
        memory.charge(rows.size() * (32 + (long) Integer.BYTES * rows.arity()));
        List<int[]> sorted = new ArrayList<>();
        Cursor all = Cursor.of(rows);
        for (int[] row = new int[rows.arity()]; all.next(row); ) {
            sorted.add(row.clone());
        }
        sorted.sort((left, right) -> {
            int column = Arrays.mismatch(left, right);
            return column < 0 ? 0 : compare(left[column], right[column]);
        });
        return sorted;
    }

    private static final class Choices extends Admissions {
        private final int[][] keys;
        private final TupleSet[] taken;

        Choices(Gate.Choice choice, Coding coding, Memory memory) {
            super(coding);
            this.keys = choice.keys().stream()
                    .map(key -> key.stream().mapToInt(Integer::intValue).toArray())
                    .toArray(int[][]::new);
            this.taken = Arrays.stream(keys)
                    .map(key -> new TupleSet(key.length, memory))
                    .toArray(TupleSet[]::new);
        }

        @Override
        void pass(SetRelation offered, TableBuilder admitted, Memory memory) {
            for (int[] row : inOrder(offered, memory)) {
                if (IntStream.range(0, keys.length)
                        .allMatch(key -> taken[key].find(row, keys[key]) == TupleSet.ABSENT)) {
                    IntStream.range(0, keys.length).forEach(key -> taken[key].add(row, keys[key]));
                    admitted.add(row);
                }
            }
        }
    }

    private static final class Vetoes extends Admissions {
        private final int[] columns;
        private final TupleSet vetoed;

        Vetoes(int arity, Coding coding, Memory memory) {
            super(coding);
            this.columns = TupleSet.firstSlots(arity - 1);
            this.vetoed = new TupleSet(arity - 1, memory);
        }

        @Override
        void pass(SetRelation offered, TableBuilder admitted, Memory memory) {
            int[] row = new int[offered.arity()];
            for (Cursor all = Cursor.of(offered); all.next(row); ) {
                if (row[columns.length] == 1) {
                    vetoed.add(row, columns);
                }
            }
            for (Cursor all = Cursor.of(offered); all.next(row); ) {
                if (vetoed.find(row, columns) == TupleSet.ABSENT) {
                    admitted.add(row);
                }
            }
        }
    }

    private static final class Tally extends Admissions {
        private final Gate.Limit limit;
        private long rows;

        Tally(Gate.Limit limit, Coding coding) {
            super(coding);
            this.limit = limit;
        }

        @Override
        void pass(SetRelation offered, TableBuilder admitted, Memory memory) {
            rows += offered.size();
            if (rows >= limit.rows()) {
                throw new InputException(
                        Code.NOT_SUPPORTED,
                        limit.place(),
                        "this relation has reached its limitsize of " + limit.rows()
                                + " rows, and Hornbeam gives no incomplete answer",
                        "raise the limit, or bound the recursion in its rules");
            }
            int[] row = new int[offered.arity()];
            for (Cursor all = Cursor.of(offered); all.next(row); ) {
                admitted.add(row);
            }
        }
    }

    private static final class Numbers extends Admissions {
        private long next;

        Numbers(Coding coding) {
            super(coding);
        }

        @Override
        void pass(SetRelation offered, TableBuilder admitted, Memory memory) {
            for (int[] row : inOrder(offered, memory)) {
                row[row.length - 1] = coding.encode(Value.of(next++));
                admitted.add(row);
            }
        }
    }
}
