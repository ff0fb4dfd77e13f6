/**
 * The benchmark. Every contestant runs in a process of its own, on the same files.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.bench;

import org.jspecify.annotations.NullMarked;
