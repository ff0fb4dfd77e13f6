/** What a table is: its columns, their types, and its constraints. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage.schema;

import org.jspecify.annotations.NullMarked;
