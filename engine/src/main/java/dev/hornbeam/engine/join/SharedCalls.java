package dev.hornbeam.engine.join;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An index on the answers of a lower predicate that is called with only some of the known arguments. Each call is made once, and
 * its answers are looked up by all of them. Where one row is enough, a call is read only until it gives that row.
 */
final class SharedCalls implements Index {
    private static final int END = -1;
    private static final int BYTES_OF_A_CURSOR = 32;

    private final Adorned callee;
    private final Site.LookUp lookUp;
    private final int[] argumentSlots;
    private final int[] passedColumns;
    private final int stackFrames;
    private final Context context;

    private final TupleSet calls;

    /** For each call, the answers that have not been read. Null once all have. */
    private final List<@Nullable Cursor> unread = new ArrayList<>();

    /** The rows of a key are a list, linked through {@link #earlierRow}. */
    private final TupleSet keys;

    private final IntList lastRow;
    private final IntList earlierRow;
    private final TableBuilder rows;
    private final TableBuilder opened;
    private final Slice allRows = new Slice();
    private final int[] row;

    SharedCalls(Adorned callee, Site.LookUp lookUp, int[] argumentSlots, int stackFrames, Context context) {
        this.callee = callee;
        this.lookUp = lookUp;
        this.argumentSlots = argumentSlots;
        this.passedColumns = callee.binding().boundPositions();
        this.stackFrames = stackFrames;
        this.context = context;
        this.calls = new TupleSet(argumentSlots.length, context.budget());
        this.keys = new TupleSet(lookUp.keyColumns().length, context.budget());
        this.lastRow = new IntList(context.budget());
        this.earlierRow = new IntList(context.budget());
        this.rows = new TableBuilder(callee.arity(), context.budget());
        this.opened = new TableBuilder(callee.arity(), context.budget());
        this.row = new int[callee.arity()];
    }

    @Override
    public int find(int[] frame, int[] keySlots) {
        int call = calls.intern(frame, argumentSlots);
        if (call == unread.size() || (unread.get(call) != null && keys.find(frame, keySlots) == TupleSet.ABSENT)) {
            context.descend(stackFrames, () -> read(call, frame, keySlots));
        }
        return keys.find(frame, keySlots);
    }

    @Override
    public void open(int group, Slice into) {
        if (lookUp.needsOneRow()) {
            into.show(allRows.columns(), 0, 1);
            return;
        }
        rows.show(0, rows.size(), allRows);
        opened.clear();
        for (int kept = lastRow.get(group); kept != END; kept = earlierRow.get(kept)) {
            opened.add(allRows.columns(), kept);
        }
        opened.show(0, opened.size(), into);
    }

    @Override
    public int groupLimit() {
        return Integer.MAX_VALUE;
    }

    private void read(int call, int[] frame, int[] keySlots) {
        Solver solver = context.solver(callee);
        int[] arguments = new int[argumentSlots.length];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = frame[argumentSlots[i]];
            row[passedColumns[i]] = arguments[i];
        }
        if (call == unread.size()) {
            context.budget().charge(BYTES_OF_A_CURSOR);
            context.work().chose(Work.Choice.SHARED_CALLS);
            unread.add(solver.solve(callee, arguments));
        }
        boolean mayStop = lookUp.needsOneRow() && solver.keepsCursors();
        for (Cursor answers = requireNonNull(unread.get(call)); answers.next(row); ) {
            keep();
            if (mayStop && isWanted(frame, keySlots)) {
                return;
            }
        }
        unread.set(call, null);
    }

    private boolean isWanted(int[] frame, int[] keySlots) {
        for (int i = 0; i < keySlots.length; i++) {
            if (row[lookUp.keyColumns()[i]] != frame[keySlots[i]]) {
                return false;
            }
        }
        return true;
    }

    private void keep() {
        int key = keys.intern(row, lookUp.keyColumns());
        if (!lookUp.needsOneRow()) {
            if (key == lastRow.size()) {
                lastRow.add(END);
            }
            lastRow.set(key, earlierRow.add(lastRow.get(key)));
            rows.add(row);
        }
    }
}
