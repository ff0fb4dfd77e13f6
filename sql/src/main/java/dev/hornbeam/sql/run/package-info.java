/** The operators that a plan is made of. Each writes its columns into the slots of one frame. Internal: it may change in any release. */
@NullMarked
package dev.hornbeam.sql.run;

import org.jspecify.annotations.NullMarked;
