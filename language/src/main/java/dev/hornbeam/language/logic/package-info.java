/** Rules as immutable values, with unification, dependencies and printing. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.logic;

import org.jspecify.annotations.NullMarked;
