/** The database's side of JDBC, and the embedded driver. Only the name of {@link dev.hornbeam.database.jdbc.EmbeddedDriver} is promised. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.jdbc;

import org.jspecify.annotations.NullMarked;
