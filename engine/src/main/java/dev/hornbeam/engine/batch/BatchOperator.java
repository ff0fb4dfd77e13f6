package dev.hornbeam.engine.batch;

/**
 * One step of a pipeline. A batch is the first rows of some columns, one for each variable or other register, which the operator
 * was given when it was made. It has passed a batch all the way down before it starts on the next.
 */
abstract class BatchOperator {
    private static final BatchOperator END = new BatchOperator() {
        @Override
        void run(int rows) {}
    };

    BatchOperator next = END;

    /** There is at least one row. */
    abstract void run(int rows);
}
