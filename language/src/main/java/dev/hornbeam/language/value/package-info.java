/** Values, their types, and the functions, comparisons and aggregates over them. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.value;

import org.jspecify.annotations.NullMarked;
