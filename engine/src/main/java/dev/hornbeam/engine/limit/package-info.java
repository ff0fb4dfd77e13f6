/** What stops a query: its deadline, its memory budget, or its user. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.engine.limit;

import org.jspecify.annotations.NullMarked;
