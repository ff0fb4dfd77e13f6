/** The files that Soufflé's directives read and write. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.souffle.io;

import org.jspecify.annotations.NullMarked;
