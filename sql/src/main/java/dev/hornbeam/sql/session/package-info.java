/**
 * What lasts from one statement of a session to the next: its settings, its locks and the numbers that it has drawn.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.sql.session;

import org.jspecify.annotations.NullMarked;
