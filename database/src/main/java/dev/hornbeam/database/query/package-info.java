/** Goals from text to rows, over stored tables or over files. Nothing here loads H2 or Calcite. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.query;

import org.jspecify.annotations.NullMarked;
