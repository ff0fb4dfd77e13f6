package dev.hornbeam.engine.relation;

/** Reads keyed sets as rows, once. */
public final class SetReader {
    private final KeyedSets source;
    private final int[] keyColumns;
    private final int setColumn;
    private final Entries set = new Entries();
    private final int end;
    private int[] keysOfRows = {};
    private int nextSet;
    private int nextEntry;
    private int key;
    private long entry;
    private int unreadBits;

    public SetReader(KeyedSets source) {
        this(source, 0, source.count());
    }

    /** Reads only the sets {@code from} up to {@code to}. */
    public SetReader(KeyedSets source, int from, int to) {
        this.nextSet = from;
        this.end = to;
        this.source = source;
        this.keyColumns = source.index().keyColumns();
        this.setColumn = source.index().setColumn();
    }

    /** Fills in the next row, and returns false if there is none. */
    public boolean next(int[] row) {
        if (unreadBits == 0 && !moveToNextEntry()) {
            return false;
        }
        TupleSet keys = source.index().keys();
        for (int position = 0; position < keyColumns.length; position++) {
            row[keyColumns[position]] = keys.get(key, position);
        }
        if (setColumn != SetIndex.NO_COLUMN) {
            row[setColumn] = Entries.lowestId(entry, unreadBits);
        }
        unreadBits &= unreadBits - 1;
        return true;
    }

    /** Fills the columns, of which there is at least one, with as many of the next rows as fit. Returns how many. */
    public int read(int[][] columns) {
        int[] ids = columns[setColumn];
        keysOfRows = keysOfRows.length < ids.length ? new int[ids.length] : keysOfRows;
        int rows = 0;
        while (rows < ids.length && (unreadBits != 0 || moveToNextEntry())) {
            for (; unreadBits != 0 && rows < ids.length; unreadBits &= unreadBits - 1) {
                keysOfRows[rows] = key;
                ids[rows++] = Entries.lowestId(entry, unreadBits);
            }
        }
        for (int position = 0; position < keyColumns.length; position++) {
            source.index().keys().gather(position, keysOfRows, rows, columns[keyColumns[position]]);
        }
        return rows;
    }

    /** Consumes the rest, and returns how many rows there were. */
    public long count() {
        long count = Integer.bitCount(unreadBits);
        while (moveToNextEntry()) {
            count += Integer.bitCount(unreadBits);
        }
        unreadBits = 0;
        return count;
    }

    private boolean moveToNextEntry() {
        while (nextEntry == set.size()) {
            if (nextSet == end) {
                return false;
            }
            set.clear();
            nextEntry = 0;
            key = source.keyOf(nextSet);
            source.sets().read(nextSet++, set);
        }
        entry = set.array()[nextEntry++];
        unreadBits = Entries.bits(entry);
        return true;
    }
}
