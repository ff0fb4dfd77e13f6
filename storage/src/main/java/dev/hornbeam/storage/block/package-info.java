/** The bytes of values, and of compressed blocks of columns. A change here is a new format version. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage.block;

import org.jspecify.annotations.NullMarked;
