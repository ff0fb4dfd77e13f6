/** The goal-termination evaluator: top-down, with its history spread over the stored assertions. See docs/method.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.goal;

import org.jspecify.annotations.NullMarked;
