package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Maps the values of some key columns of a relation to the set of values in one more column. Other columns are projected away.
 * Keys are numbered in order of arrival, and a key's number is also that of its set, which is never empty.
 */
public final class SetIndex {
    /** The set column of a relation without columns, whose one row is held as the id 0. */
    public static final int NO_COLUMN = -1;

    static final int ROWS_AT_A_TIME = 512;

    private final int[] keyColumns;
    private final int setColumn;
    private final TupleSet keys;
    private final IdSets sets;
    private final Memory memory;

    /** By some of the key columns: the numbers of the keys that have those values. */
    private final List<SetIndex> directories = new ArrayList<>();

    /** In a directory, how many keys it lists. */
    private int listed;

    public SetIndex(int[] keyColumns, int setColumn, Memory memory) {
        this(keyColumns.clone(), setColumn, new TupleSet(keyColumns.length, memory), new IdSets(memory), memory);
    }

    private SetIndex(int[] keyColumns, int setColumn, TupleSet keys, IdSets sets, Memory memory) {
        this.keyColumns = keyColumns;
        this.setColumn = setColumn;
        this.keys = keys;
        this.sets = sets;
        this.memory = memory;
    }

    SetIndex sharedWith(Memory reader) {
        return new SetIndex(keyColumns, setColumn, keys, sets, reader);
    }

    /** What it takes in memory, with its directories. */
    public long bytes() {
        return keys.bytes()
                + sets.bytes()
                + directories.stream().mapToLong(SetIndex::bytes).sum();
    }

    public int[] keyColumns() {
        return keyColumns;
    }

    public int setColumn() {
        return setColumn;
    }

    public TupleSet keys() {
        return keys;
    }

    public IdSets sets() {
        return sets;
    }

    /** Where a column of the relation stands in a key, or a negative number. */
    public int positionOf(int column) {
        return Arrays.binarySearch(keyColumns, column);
    }

    /** Numbers the keys of a batch, which has an array for each column. The caller must then add to their sets. */
    public void internKeys(int[][] columns, int rows, int[] numbers) {
        keys.internAll(columns, keyColumns, rows, numbers);
        sets.ensure(keys.size());
    }

    /** Maps the values of some of the key columns to the numbers of the keys that have them. */
    public synchronized SetIndex directory(int[] columns, SetScratch scratch) {
        for (SetIndex directory : directories) {
            if (Arrays.equals(directory.keyColumns, columns)) {
                return directory;
            }
        }
        SetIndex directory = new SetIndex(columns, NO_COLUMN, memory);
        list(directory, scratch);
        directories.add(directory);
        return directory;
    }

    boolean has(int[] otherKeyColumns, int otherSetColumn) {
        return setColumn == otherSetColumn && Arrays.equals(keyColumns, otherKeyColumns);
    }

    /** Lists the keys that have arrived since the last call. */
    void updateDirectories(SetScratch scratch) {
        for (int i = 0; i < directories.size(); i++) {
            list(directories.get(i), scratch);
        }
    }

    void addRows(int[][] columns, int rows, int[] numbers, SetScratch scratch) {
        internKeys(columns, rows, numbers);
        sets.addEach(numbers, columns[setColumn], rows, scratch);
    }

    /** Adds rows of the same relation that are held in another way.  */
    void addAll(KeyedSets source, int arity, SetScratch scratch) {
        int sourceSets = source.index().setColumn;
        int[][] columns = new int[arity][Math.min(ROWS_AT_A_TIME / 4, source.count()) * 4];
        int[] numbers = new int[columns[0].length];
        if (setColumn != sourceSets && positionOf(sourceSets) >= 0) {
            SetReader reader = new SetReader(source);

            for (int rows = reader.read(columns); rows > 0; rows = reader.read(columns)) {
                addRows(columns, rows, numbers, scratch);
                scratch.steps.accept(rows);
            }
            return;
        }
        Entries set = new Entries();
        for (int first = 0; first < source.count(); first += numbers.length) {
            int rows = Math.min(numbers.length, source.count() - first);
            source.gatherKeys(first, rows, columns, numbers);
            scratch.steps.accept(rows);
            if (setColumn != sourceSets) {
                addRows(columns, rows, numbers, scratch);
                continue;
            }
            internKeys(columns, rows, numbers);
            for (int row = 0; row < rows; row++) {
                set.clear();
                source.sets().read(first + row, set);
                sets.addAll(numbers[row], set.array(), 0, set.size(), scratch);
            }
        }
    }

    void clear(SetScratch scratch) {
        sets.clear(keys.size(), scratch);
        keys.reset();
        listed = 0;
        for (SetIndex directory : directories) {
            directory.clear(scratch);
        }
    }

    void release(SetScratch scratch) {
        sets.release(scratch);
        keys.clear();
        for (SetIndex directory : directories) {
            directory.release(scratch);
        }
        directories.clear();
    }

    private void list(SetIndex directory, SetScratch scratch) {
        int batch = Math.min(ROWS_AT_A_TIME, keys.size() - directory.listed);
        if (batch == 0) {
            return;
        }
        int[][] columns = new int[directory.keyColumns.length][batch];
        int[] listed = new int[batch];
        int[] numbers = new int[batch];
        for (int rows; (rows = Math.min(batch, keys.size() - directory.listed)) > 0; directory.listed += rows) {
            for (int row = 0; row < rows; row++) {
                listed[row] = directory.listed + row;
            }
            for (int i = 0; i < columns.length; i++) {
                keys.gather(positionOf(directory.keyColumns[i]), listed, rows, columns[i]);
            }
            directory.keys.internAll(columns, TupleSet.firstSlots(columns.length), rows, numbers);
            directory.sets.ensure(directory.keys.size());
            directory.sets.addEach(numbers, listed, rows, scratch);
        }
    }
}
