package dev.hornbeam.spark.eval;

/**
 * How work is laid out on the cluster. None of it changes an answer.
 *
 * @param broadcastRows a relation with at most this many rows is sent to each executor for a join
 * @param executorRows a closure whose facts are at most this many rows runs inside the tasks
 */
public record Tuning(int partitions, long broadcastRows, long executorRows) {}
