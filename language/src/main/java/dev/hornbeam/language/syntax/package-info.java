/** From text to syntax trees, which may still hold function symbols and lists. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.syntax;

import org.jspecify.annotations.NullMarked;
