/** SQL as tokens, and the reading of names and constants from them. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.text;

import org.jspecify.annotations.NullMarked;
