/** From Soufflé's syntax tree to the sentences that the checker takes. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.souffle.lower;

import org.jspecify.annotations.NullMarked;
