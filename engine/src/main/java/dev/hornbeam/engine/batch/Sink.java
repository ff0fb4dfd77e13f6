package dev.hornbeam.engine.batch;

/** Takes the rows that a pipeline derives, on that pipeline's thread. Each method returns how many of them were new. */
public interface Sink {
    /** The head has an array for each column. */
    long addRows(int[][] head, int rows, Worker worker);

    /** In place of its set column, each row has the ids of the entries {@code from[row]} up to {@code to[row]}. */
    default long addSets(int[][] head, int[] from, int[] to, long[] entries, int rows, Worker worker) {
        throw new UnsupportedOperationException("a join packs no variable for a sink that aggregates");
    }
}
