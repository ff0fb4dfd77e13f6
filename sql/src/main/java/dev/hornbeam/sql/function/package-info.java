/** The table of operators, functions and aggregates, with PostgreSQL's signatures. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.function;

import org.jspecify.annotations.NullMarked;
