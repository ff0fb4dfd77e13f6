/** The bottom-up evaluators: least fixpoints round by round, aggregates, and greatest fixpoints. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.bottomup;

import org.jspecify.annotations.NullMarked;
