/** From algebra to operators: where conditions are tested, the order of joins, and how recursions are evaluated. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.plan;

import org.jspecify.annotations.NullMarked;
