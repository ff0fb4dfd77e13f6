package dev.hornbeam.sql.run;

/** A step of a plan. It is shared by all runs, so what changes lives in its cursors and the frame. */
public interface Operator {
    Operator EMPTY = frame -> SlotCursor.EMPTY;

    Operator UNIT = frame -> {
        boolean[] given = {false};
        return () -> {
            boolean first = !given[0];
            given[0] = true;
            return first;
        };
    };

    SlotCursor open(StatementFrame frame);
}
