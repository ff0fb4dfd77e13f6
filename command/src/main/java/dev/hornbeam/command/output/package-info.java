/** Results as CSV, JSON and tables, the same on the command line and over HTTP. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.command.output;

import org.jspecify.annotations.NullMarked;
