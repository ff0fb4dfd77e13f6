/** The functions that Datalog and SQL are built from, on plain Java values. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.function;

import org.jspecify.annotations.NullMarked;
