package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.List;
import java.util.Set;

/** Shows one row of a batch as a frame, for steps that take a binding at a time. */
final class RowFrame {
    final int[] values;
    private final int[] slots;
    private final int[][] columns;

    RowFrame(Frame frame, int[] values, Set<Variable> variables, Wiring wiring) {
        List<Variable> inOrder = List.copyOf(variables);
        this.values = values;
        this.slots = frame.slots(inOrder);
        this.columns = wiring.readAll(inOrder);
    }

    int[] load(int row) {
        for (int i = 0; i < slots.length; i++) {
            values[slots[i]] = columns[i][row];
        }
        return values;
    }
}
