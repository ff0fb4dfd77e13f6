/** Which calls are safe, and in what order a body's literals should run. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.language.order;

import org.jspecify.annotations.NullMarked;
