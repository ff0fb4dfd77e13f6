/**
 * Reads and writes Parquet.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.parquet;

import org.jspecify.annotations.NullMarked;
