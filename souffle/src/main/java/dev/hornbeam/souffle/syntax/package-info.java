/** Soufflé's text, its preprocessor and its syntax tree. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.souffle.syntax;

import org.jspecify.annotations.NullMarked;
