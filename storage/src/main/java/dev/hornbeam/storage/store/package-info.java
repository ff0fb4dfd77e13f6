/** Tables and rule sets in an H2 file, read through snapshots and written through transactions. See docs/storage.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage.store;

import org.jspecify.annotations.NullMarked;
