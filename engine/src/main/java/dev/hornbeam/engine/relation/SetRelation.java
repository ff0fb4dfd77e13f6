package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A derived relation. Its primary index maps all columns but one to the set of values in that one, and secondary indexes are
 * built from it as joins ask for them. Whoever adds to the primary index must keep the others up to date. Once nobody does, many
 * threads may read it.
 */
public final class SetRelation implements Extension {
    private static final class Secondary {
        final SetIndex index;
        int users;

        Secondary(SetIndex index) {
            this.index = index;
        }
    }

    private final int arity;
    private final Memory memory;
    private final SetIndex primary;
    private final List<Secondary> secondaries = new ArrayList<>();
    private long size;
    private @Nullable Profile profile;
    private @Nullable Table table;

    public SetRelation(int arity, int setColumn, Memory memory) {
        this.arity = arity;
        this.memory = memory;
        this.primary = new SetIndex(keyColumns(arity, setColumn), setColumn, memory);
    }

    public static int[] keyColumns(int arity, int setColumn) {
        int[] columns = new int[Math.max(0, arity - 1)];
        for (int position = 0; position < columns.length; position++) {
            columns[position] = position < setColumn ? position : position + 1;
        }
        return columns;
    }

    public int arity() {
        return arity;
    }

    public SetIndex primary() {
        return primary;
    }

    @Override
    public long size() {
        return size;
    }

    /** Notes rows that have been added to the primary index. */
    public void grewBy(long rows) {
        size += rows;
    }

    public SetReader reader() {
        return new SetReader(KeyedSets.of(primary));
    }

    /** It is measured again only when the relation has doubled. */
    @Override
    public synchronized Profile profile() {
        if (profile == null || size > 2 * profile.rows()) {
            profile = Sample.of(this);
        }
        return profile;
    }

    @Override
    public synchronized Rows rows() {
        if (table == null) {
            TableBuilder builder = new TableBuilder(arity, memory);
            builder.reserve(size);
            int[] row = new int[arity];
            for (SetReader reader = reader(); reader.next(row); ) {
                builder.add(row);
            }
            table = builder.build();
        }
        return table;
    }

    @Override
    public synchronized SetIndex sets(int[] keyColumns, int setColumn, SetScratch scratch) {
        if (primary.has(keyColumns, setColumn)) {
            return primary;
        }
        for (Secondary secondary : secondaries) {
            if (secondary.index.has(keyColumns, setColumn)) {
                secondary.users++;
                return secondary.index;
            }
        }
        Secondary secondary = new Secondary(new SetIndex(keyColumns, setColumn, memory));
        secondary.index.addAll(KeyedSets.of(primary), arity, scratch);
        secondary.users++;
        secondaries.add(secondary);
        return secondary.index;
    }

    @Override
    public synchronized void leave(SetIndex index) {
        for (Secondary secondary : secondaries) {
            secondary.users -= secondary.index == index ? 1 : 0;
        }
    }

    /** Drops the secondary indexes that nobody uses, and returns how many are left. */
    public int dropUnusedIndexes(SetScratch scratch) {
        for (int i = secondaries.size() - 1; i >= 0; i--) {
            if (secondaries.get(i).users == 0) {
                secondaries.remove(i).index.release(scratch);
            }
        }
        return secondaries.size();
    }

    /** Adds rows of the primary index to one secondary index, and returns the steps that took. Threads may each do one at once. */
    public int updateSecondary(int number, KeyedSets added, SetScratch scratch) {
        SetIndex index = secondaries.get(number).index;
        long steps = index.addAll(added, arity, scratch);
        index.updateDirectories(scratch);
        return (int) Math.min(steps, Integer.MAX_VALUE);
    }

    public void updatePrimaryDirectories(SetScratch scratch) {
        primary.updateDirectories(scratch);
    }

    /** Empties every index, and keeps it for the next rows. */
    public void clear(SetScratch scratch) {
        primary.clear(scratch);
        for (Secondary secondary : secondaries) {
            secondary.index.clear(scratch);
        }
        size = 0;
    }

    public void release(SetScratch scratch) {
        primary.release(scratch);
        for (Secondary secondary : secondaries) {
            secondary.index.release(scratch);
        }
        secondaries.clear();
        size = 0;
    }
}
