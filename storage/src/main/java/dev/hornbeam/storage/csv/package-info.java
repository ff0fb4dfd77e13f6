/** Reads CSV files as people save them. Nothing here needs H2. See docs/loading.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage.csv;

import org.jspecify.annotations.NullMarked;
