/** Computes whole relations: fixpoints, aggregates, and the ways to share them out among threads. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.bottomup;

import org.jspecify.annotations.NullMarked;
