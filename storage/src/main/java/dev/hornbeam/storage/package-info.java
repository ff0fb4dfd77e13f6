/** What the parts of storage share. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.storage;

import org.jspecify.annotations.NullMarked;
