/**
 * Which state of the kept relations each snapshot sees, and who brings them up to date.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.database.kept;

import org.jspecify.annotations.NullMarked;
