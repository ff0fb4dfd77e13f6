/** The database as the command line, HTTP and JDBC see it. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database;

import org.jspecify.annotations.NullMarked;
