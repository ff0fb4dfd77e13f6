/**
 * Says why a fact holds or does not, in the rules as the user wrote them. It asks the evaluators only what is true, so
 * they keep nothing for it.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.engine.proof;

import org.jspecify.annotations.NullMarked;
