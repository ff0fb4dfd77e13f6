/** The database's file: checksummed records in H2's store, written so that a power cut cannot harm what was synced. See docs/storage.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage.file;

import org.jspecify.annotations.NullMarked;
