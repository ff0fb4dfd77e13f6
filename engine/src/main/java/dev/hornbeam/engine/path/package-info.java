/** Reads the rules of a recursion over pairs as paths, where they are. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.path;

import org.jspecify.annotations.NullMarked;
