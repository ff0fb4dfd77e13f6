package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.KeyedSets;
import java.util.List;

/** Writes some columns of the key that each row's set goes with. */
final class ReadKeys extends BatchOperator {
    private final KeyedSets source;
    private final int[] sets;
    private final int[] keyNumbers;
    private final int[] positions;
    private final int[][] outputs;

    ReadKeys(KeyedSets source, SetRegister set, int[] columns, List<Object> registers, Wiring wiring) {
        this.source = source;
        this.sets = wiring.read(set);
        this.keyNumbers = wiring.selection();
        this.positions = new int[columns.length];
        this.outputs = new int[columns.length][];
        for (int i = 0; i < columns.length; i++) {
            positions[i] = source.index().positionOf(columns[i]);
            outputs[i] = wiring.write(registers.get(i));
        }
    }

    @Override
    void run(int rows) {
        for (int row = 0; row < rows; row++) {
            keyNumbers[row] = source.keyOf(sets[row]);
        }
        for (int i = 0; i < outputs.length; i++) {
            source.index().keys().gather(positions[i], keyNumbers, rows, outputs[i]);
        }
        next.run(rows);
    }
}
