/** Settles the facts of an acyclic group in the order of their dependencies. Internal. */
@NullMarked
package dev.hornbeam.engine.acyclic;

import org.jspecify.annotations.NullMarked;
