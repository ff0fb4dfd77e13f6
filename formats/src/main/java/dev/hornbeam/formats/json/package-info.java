/**
 * Tables in JSON and JSON Lines.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.formats.json;

import org.jspecify.annotations.NullMarked;
