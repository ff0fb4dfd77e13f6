/** SQL as tokens, for the statements that Calcite does not parse and for the text that it is given. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.sql.text;

import org.jspecify.annotations.NullMarked;
