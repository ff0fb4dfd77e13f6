/**
 * PostgreSQL's protocol, version 3, as a shell over a session. WireConnection moves the bytes, Handshake lets a client in,
 * and Conversation answers its messages.
 *
 * <p>Internal.
 */
@NullMarked
package dev.hornbeam.server.postgresql;

import org.jspecify.annotations.NullMarked;
