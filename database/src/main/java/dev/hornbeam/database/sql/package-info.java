/** SQL statements and sessions. Queries go on to Calcite; everything that writes is carried out here. See docs/sql.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.sql;

import org.jspecify.annotations.NullMarked;
