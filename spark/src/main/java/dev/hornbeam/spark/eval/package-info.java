/** Evaluates a plan on Spark, a set of calls at a time. Internal. */
@NullMarked
package dev.hornbeam.spark.eval;

import org.jspecify.annotations.NullMarked;
