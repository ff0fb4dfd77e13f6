/** Tables from files and servers, and answers to files. Internal. */
@NullMarked
package dev.hornbeam.spark.io;

import org.jspecify.annotations.NullMarked;
