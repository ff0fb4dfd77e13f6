/** Whole statements: queries, writes and definitions. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.statement;

import org.jspecify.annotations.NullMarked;
