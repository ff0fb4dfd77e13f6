/** The front end for programs that are written for Soufflé. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.souffle;

import org.jspecify.annotations.NullMarked;
