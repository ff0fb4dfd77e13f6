/** The command line. Each command loads only the libraries that it needs, so that a small one starts quickly. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.server.cli;

import org.jspecify.annotations.NullMarked;
