package dev.hornbeam.engine.relation;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;

/**
 * Collects rows of values into a table, and encodes them a column of a batch at a time. Several may share a dictionary, each on
 * its own thread.
 */
public final class EncodingBuilder {
    private static final int BATCH_ROWS = 1 << 12;

    /** The values of one column that wait for their ids. */
    private static final class Waiting {
        Value[] values = {};

        int count;
    }

    private final Dictionary dictionary;
    private final TableBuilder table;
    private final Waiting[] waiting;
    private int encodedRows;

    public EncodingBuilder(int arity, Dictionary dictionary) {
        this.dictionary = dictionary;
        this.table = new TableBuilder(arity, Memory.UNCOUNTED);
        this.waiting = new Waiting[arity];
        Arrays.setAll(waiting, unused -> new Waiting());
    }

    /** Adds a row, all of whose values are then given through {@link #set}. */
    public void startRow() {
        if (table.size() - encodedRows == BATCH_ROWS) {
            encode();
        }
        table.startRow();
    }

    public void set(int column, Value value) {
        Value canonical = value.canonical();
        if (canonical instanceof Value.Int integer && Ids.isSmall(integer.number())) {
            table.set(column, (int) integer.number());
            return;
        }
        Waiting own = waiting[column];
        // Hashing here keeps that work outside the dictionary's lock. Neighbouring rows often share a value.
        if (own.count == 0
                || own.values[own.count - 1].hashCode() != canonical.hashCode()
                || !own.values[own.count - 1].equals(canonical)) {
            if (own.count == own.values.length) {
                own.values = Arrays.copyOf(own.values, 2 * own.count + 8);
            }
            own.values[own.count++] = canonical;
        }
        table.set(column, Ids.FIRST_SHARED + own.count - 1);
    }

    public Table build() {
        encode();
        return table.build();
    }

    /** Until now, a value that waits has stood in the table as its place among those. */
    private void encode() {
        Slice rows = new Slice();
        table.show(encodedRows, table.size(), rows);
        for (int column = 0; column < waiting.length; column++) {
            Waiting own = waiting[column];
            int[] ids = new int[own.count];
            dictionary.encodeAll(own.values, own.count, ids);
            int[] cells = rows.columns()[column];
            for (int row = rows.from(); own.count > 0 && row < rows.to(); row++) {
                cells[row] = Ids.isSmall(cells[row]) ? cells[row] : ids[cells[row] - Ids.FIRST_SHARED];
            }
            own.count = 0;
        }
        encodedRows = table.size();
    }
}
