/**
 * What every format of a table has in common: its bytes, the options for reading it, and its rows.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.table;

import org.jspecify.annotations.NullMarked;
