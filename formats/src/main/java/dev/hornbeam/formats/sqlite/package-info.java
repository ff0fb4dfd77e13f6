/**
 * The tables of an SQLite file.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.sqlite;

import org.jspecify.annotations.NullMarked;
