/** Rule bodies compiled into nested loops over frames of ids. Every evaluator runs its rules through these. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.join;

import org.jspecify.annotations.NullMarked;
