package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.language.logic.Term.Constant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives the registers of a pipeline their columns, while its operators are made from first to last. Each expansion begins a layer
 * of new columns. A register is carried into a later layer, or through a filter, only if something there reads it.
 */
final class Wiring {
    private static final class Column {
        final int[] values;
        final int madeAt;
        int lastReadAt;

        Column(int[] values, int madeAt) {
            this.values = values;
            this.madeAt = madeAt;
        }
    }

    private static final class Layer {
        /** The position of the expansion that begins it, or -1. */
        final int start;

        final Map<Object, Column> columns = new HashMap<>();
        final List<int[]> sources = new ArrayList<>();
        final List<int[]> copies = new ArrayList<>();

        Layer(int start) {
            this.start = start;
        }
    }

    final Worker worker;
    private final List<BatchOperator> operators = new ArrayList<>();
    private final List<Layer> layers = new ArrayList<>();
    private int columnsUsed = 1;
    private int entryListsUsed;

    Wiring(Worker worker) {
        this.worker = worker;
        layers.add(new Layer(-1));
    }

    /** Filters share this column, since each is done with it before the next runs. */
    int[] selection() {
        return worker.column(0);
    }

    int[] newColumn() {
        return worker.column(columnsUsed++);
    }

    Entries newEntryList() {
        return worker.entryList(entryListsUsed++);
    }

    /** The column from which the operator being made reads a register or a constant. */
    int[] read(Object register) {
        return register instanceof Constant constant
                ? worker.constant(worker.coding().encode(constant.value()))
                : read(register, layers.size() - 1, operators.size());
    }

    int[][] readAll(List<?> registers) {
        int[][] columns = new int[registers.size()][];
        for (int i = 0; i < columns.length; i++) {
            columns[i] = read(registers.get(i));
        }
        return columns;
    }

    /** Says that the operator being made is an expansion, which has asked for all that it reads. */
    void beginLayer() {
        layers.add(new Layer(operators.size()));
    }

    /** The column to which the operator being made writes a register. */
    int[] write(Object register) {
        Column column = new Column(newColumn(), operators.size());
        layers.get(layers.size() - 1).columns.put(register, column);
        return column.values;
    }

    void add(BatchOperator operator) {
        operators.add(operator);
    }

    /** Connects the operators, and returns them. */
    List<BatchOperator> finish() {
        int layer = 0;
        for (int position = 0; position < operators.size(); position++) {
            BatchOperator operator = operators.get(position);
            if (position > 0) {
                operators.get(position - 1).next = operator;
            }
            if (operator instanceof Expansion expansion) {
                layer++;
                expansion.sources = layers.get(layer).sources.toArray(new int[0][]);
                expansion.copies = layers.get(layer).copies.toArray(new int[0][]);
            } else if (operator instanceof Filter filter) {
                filter.live = liveAfter(position, layers.get(layer));
            }
        }
        return operators;
    }

    private int[] read(Object register, int layerNumber, int position) {
        Layer layer = layers.get(layerNumber);
        Column column = layer.columns.get(register);
        if (column == null) {
            column = new Column(newColumn(), layer.start);
            layer.sources.add(read(register, layerNumber - 1, layer.start));
            layer.copies.add(column.values);
            layer.columns.put(register, column);
        }
        column.lastReadAt = position;
        return column.values;
    }

    private static int[][] liveAfter(int position, Layer layer) {
        List<int[]> live = new ArrayList<>();
        for (Column column : layer.columns.values()) {
            if (column.madeAt <= position && column.lastReadAt > position) {
                live.add(column.values);
            }
        }
        return live.toArray(new int[0][]);
    }
}
