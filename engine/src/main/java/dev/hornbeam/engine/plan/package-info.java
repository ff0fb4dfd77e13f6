/** Decides how each group of rules is rewritten and evaluated, and prints normal forms. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.plan;

import org.jspecify.annotations.NullMarked;
