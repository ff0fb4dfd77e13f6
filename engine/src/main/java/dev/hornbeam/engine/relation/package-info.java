/** Relations in memory, as dictionary-encoded columns of {@code int} with indexes. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.relation;

import org.jspecify.annotations.NullMarked;
