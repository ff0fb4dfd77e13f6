/**
 * Provers that resolve a goal one step at a time, over Horn clauses with function symbols and rational terms. Nothing
 * here recurses on the size of a term or a derivation, apart from the checker.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.resolution;

import org.jspecify.annotations.NullMarked;
