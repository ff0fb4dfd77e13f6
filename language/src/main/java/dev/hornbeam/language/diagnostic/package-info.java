/** What went wrong, and where, as data that the edges of the product render. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.diagnostic;

import org.jspecify.annotations.NullMarked;
