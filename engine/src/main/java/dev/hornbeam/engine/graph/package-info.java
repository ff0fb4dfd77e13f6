/**
 * Evaluates a whole recursion over pairs, whose rules are paths from one end of the head to the other, as work on a
 * graph.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.engine.graph;

import org.jspecify.annotations.NullMarked;
