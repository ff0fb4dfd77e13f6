/** Runs a rule's body one binding at a time, for goals, and says what every compiled rule can reach. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.join;

import org.jspecify.annotations.NullMarked;
