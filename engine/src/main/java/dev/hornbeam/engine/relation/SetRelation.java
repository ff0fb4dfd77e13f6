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
    private long everAdded;
    private @Nullable Profile profile;
    private final Orderings orderings;
    private @Nullable Table table;

    public SetRelation(int arity, int setColumn, Memory memory) {
        this(arity, new SetIndex(keyColumns(arity, setColumn), setColumn, memory), memory);
    }

    private SetRelation(int arity, SetIndex primary, Memory memory) {
        this.arity = arity;
        this.memory = memory;
        this.orderings = new Orderings(memory);
        this.primary = primary;
    }

    /** The same finished rows, for a reader who pays for any further index. */
    public SetRelation sharedWith(Memory reader) {
        SetRelation view = new SetRelation(arity, primary.sharedWith(reader), reader);
        view.size = size;
        return view;
    }

    /** A copy of the finished rows that holds another column as sets. */
    public SetRelation withSetsOf(int column, Memory owner) {
        SetRelation copy = new SetRelation(arity, column, owner);
        copy.primary.addAll(KeyedSets.of(primary), arity, new SetScratch(owner));
        copy.size = size;
        return copy;
    }

    /** A copy of the finished rows without those of another relation, which has the same set column and only rows of this one. */
    public SetRelation without(SetRelation removed, Memory owner) {
        SetRelation copy = new SetRelation(arity, primary.setColumn(), owner);
        SetScratch scratch = new SetScratch(owner);
        int[] slots = TupleSet.firstSlots(primary.keyColumns().length);
        Entries set = new Entries();
        for (int number = 0; number < primary.keys().size(); number++) {
            int[] key = primary.keys().tuple(number);
            set.clear();
            primary.sets().read(number, set);
            int gone = removed.primary.keys().find(key, slots);
            int end = gone == TupleSet.ABSENT
                    ? set.size()
                    : removed.primary.sets().filter(gone, false, set.array(), 0, set.size(), set.array(), 0);
            if (end > 0) {
                int own = copy.primary.keys().intern(key, slots);
                copy.primary.sets().ensure(own + 1);
                copy.primary.sets().addAll(own, set.array(), 0, end, scratch);
            }
        }
        copy.size = size - removed.size;
        return copy;
    }

    /** Adds a row that is not there yet to a relation that has no secondary index. */
    public void addNew(int[] row, SetScratch scratch) {
        int key = primary.keys().intern(row, primary.keyColumns());
        primary.sets().ensure(key + 1);
        primary.sets().add(key, Entries.ofId(arity == 0 ? 0 : row[primary.setColumn()]), scratch);
        size++;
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
        everAdded += rows;
    }

    /** How many rows it has grown by, including those that it has been cleared of since. */
    public long everAdded() {
        return everAdded;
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
    public Rows orderedBy(int column, Coding coding) {
        return orderings.of(rows(), column, coding);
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

    /** Adds rows of the primary index to one secondary index. Threads may each do one at once. */
    public void updateSecondary(int number, KeyedSets added, SetScratch scratch) {
        SetIndex index = secondaries.get(number).index;
        index.addAll(added, arity, scratch);
        index.updateDirectories(scratch);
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
