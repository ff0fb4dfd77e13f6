/** What a database holds besides tables and rules: schemas, views and sequences. Each is stored as a text under its kind and name. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.catalog;

import org.jspecify.annotations.NullMarked;
