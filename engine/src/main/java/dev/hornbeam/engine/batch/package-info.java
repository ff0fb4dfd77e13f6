/** Runs a planned join as a pipeline of operators, each of which takes a batch of bindings, column by column. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.batch;

import org.jspecify.annotations.NullMarked;
