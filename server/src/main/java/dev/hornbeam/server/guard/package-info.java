/**
 * The limits and the queue that HTTP and PostgreSQL's protocol share.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.server.guard;

import org.jspecify.annotations.NullMarked;
