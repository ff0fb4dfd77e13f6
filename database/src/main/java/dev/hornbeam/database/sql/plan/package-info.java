/** Plans SQL queries with Calcite, and passes the values that they bind down to tables and rules. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.sql.plan;

import org.jspecify.annotations.NullMarked;
