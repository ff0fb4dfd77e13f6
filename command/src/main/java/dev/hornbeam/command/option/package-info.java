/**
 * The options that the command line and the Spark job share.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.command.option;

import org.jspecify.annotations.NullMarked;
