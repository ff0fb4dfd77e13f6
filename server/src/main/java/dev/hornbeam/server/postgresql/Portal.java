package dev.hornbeam.server.postgresql;

import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.type.Heading;
import org.jspecify.annotations.Nullable;

/** A statement with values for its parameters, and how far it has run. */
final class Portal {
    final Prepared prepared;
    final Parameters parameters;
    final FormatCodes formats;
    /** Of the message that made it. */
    final long bytes;

    boolean hasStarted;
    /** Null for a statement that gives no rows. */
    @Nullable
    OpenResult rows;
    /** A FETCH borrows the rows of a cursor, and takes only so many. */
    long rowsLeft = Long.MAX_VALUE;
    /** What CommandComplete says before the count. */
    String tag = "";
    /** Whether it is declared WITH HOLD, and whether the transaction that did so has committed. */
    boolean holds;

    boolean isCommitted;

    Portal(Prepared prepared, Parameters parameters, FormatCodes formats, long bytes) {
        Heading heading = prepared.heading();
        if (heading != null) {
            formats.requireFit(heading.width());
        }
        this.prepared = prepared;
        this.parameters = parameters;
        this.formats = formats;
        this.bytes = bytes;
    }

    void close() {
        if (rows != null && !(prepared.command() instanceof Command.Fetch)) {
            rows.close(Fault.error("34000", "this portal is closed", "run the query again"));
        }
    }
}
