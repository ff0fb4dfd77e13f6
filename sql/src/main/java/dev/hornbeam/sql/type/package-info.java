/** The types of SQL expressions, their values as Java objects, and the casts between them. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.type;

import org.jspecify.annotations.NullMarked;
