/** Typed expressions and relations. Each column is a slot with a number of its own, so moving a relation renumbers nothing. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.algebra;

import org.jspecify.annotations.NullMarked;
