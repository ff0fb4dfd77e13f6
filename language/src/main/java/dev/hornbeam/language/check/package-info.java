/** From syntax trees to a checked, normalised program, or to every reason why there is none. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.check;

import org.jspecify.annotations.NullMarked;
