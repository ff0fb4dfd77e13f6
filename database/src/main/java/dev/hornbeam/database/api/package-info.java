/**
 * The Java API: open a database, load tables, store rules, and ask. This is the one package whose classes are promised
 * to keep working in later releases. See docs/java-api.md.
 */
@NullMarked
package dev.hornbeam.database.api;

import org.jspecify.annotations.NullMarked;
