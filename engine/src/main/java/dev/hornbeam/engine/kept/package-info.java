/**
 * Kept relations: their rows, and the upkeep that carries them from one state of the tables to another.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.engine.kept;

import org.jspecify.annotations.NullMarked;
