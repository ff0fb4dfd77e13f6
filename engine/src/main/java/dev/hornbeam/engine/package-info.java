/** Runs a plan on some facts, and explains it. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine;

import org.jspecify.annotations.NullMarked;
