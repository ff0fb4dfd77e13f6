/** Rows on a cluster: their encoding, their partitions and their checkpoints. Internal. */
@NullMarked
package dev.hornbeam.spark.data;

import org.jspecify.annotations.NullMarked;
