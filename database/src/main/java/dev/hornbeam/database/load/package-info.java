/** Fills tables from CSV files, SQL scripts and other databases. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.database.load;

import org.jspecify.annotations.NullMarked;
