/**
 * The sheets of an Excel workbook.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.xlsx;

import org.jspecify.annotations.NullMarked;
