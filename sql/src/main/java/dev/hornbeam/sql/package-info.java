/** SQL. A statement is parsed, bound to an algebra, planned and run, each in a package of that name. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql;

import org.jspecify.annotations.NullMarked;
