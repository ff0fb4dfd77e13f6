/** The syntax that Hornbeam adds to Calcite's, and what the grammar's actions call. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.tree;

import org.jspecify.annotations.NullMarked;
