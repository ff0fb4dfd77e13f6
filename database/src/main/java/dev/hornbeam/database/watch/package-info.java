/**
 * Queries whose answers are followed from commit to commit.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.database.watch;

import org.jspecify.annotations.NullMarked;
