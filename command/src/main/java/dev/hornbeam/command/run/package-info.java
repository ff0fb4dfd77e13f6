/**
 * Runs a command: its terminal, its input files, and its failures as messages and exit statuses.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.command.run;

import org.jspecify.annotations.NullMarked;
