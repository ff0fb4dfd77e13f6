/** From tokens to a syntax tree, through the generated parser. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.parse;

import org.jspecify.annotations.NullMarked;
