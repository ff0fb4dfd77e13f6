/** The command that spark-submit starts. Internal. */
@NullMarked
package dev.hornbeam.spark.cli;

import org.jspecify.annotations.NullMarked;
