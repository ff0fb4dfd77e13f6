/** JDBC over Avatica's protocol, with what Avatica's own driver lacks. Only the name of {@link dev.hornbeam.client.RemoteDriver} is promised. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.client;

import org.jspecify.annotations.NullMarked;
