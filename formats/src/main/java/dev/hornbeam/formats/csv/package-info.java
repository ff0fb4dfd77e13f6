/**
 * Tables in text: CSV and its kin, and edge lists.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.csv;

import org.jspecify.annotations.NullMarked;
