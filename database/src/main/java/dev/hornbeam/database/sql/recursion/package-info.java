/** Takes WITH RECURSIVE out of a query before Calcite validates it, since Calcite refuses some forms and loses rows in others. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.sql.recursion;

import org.jspecify.annotations.NullMarked;
