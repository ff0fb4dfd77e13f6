/** From a syntax tree to algebra: names, types, and what may stand where, by PostgreSQL's rules. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.bind;

import org.jspecify.annotations.NullMarked;
