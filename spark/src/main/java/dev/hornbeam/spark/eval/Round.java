package dev.hornbeam.spark.eval;

import java.time.Duration;

/** A round of a recursion that has ended. */
public record Round(String group, long number, long newRows, Duration time) {}
