/** The HTTP routes and the JDBC endpoint, on Jetty. See docs/http.md. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.server.http;

import org.jspecify.annotations.NullMarked;
