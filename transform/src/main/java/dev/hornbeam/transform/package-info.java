/** The rewrite passes. Each is a function from program to program that keeps the answers of the goals. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.transform;

import org.jspecify.annotations.NullMarked;
