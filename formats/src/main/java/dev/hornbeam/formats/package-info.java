/**
 * Tells the format of a file, and opens it as tables.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats;

import org.jspecify.annotations.NullMarked;
