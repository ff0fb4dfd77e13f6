/**
 * PostgreSQL's pg_catalog, as tables and functions that any query can use.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.sql.system;

import org.jspecify.annotations.NullMarked;
