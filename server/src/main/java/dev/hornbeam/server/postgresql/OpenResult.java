package dev.hornbeam.server.postgresql;

import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.sql.type.Heading;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Rows that are being sent, perhaps a few at a time. Their clock stands still between reads. */
final class OpenResult {
    final Heading heading;
    private final Result result;
    private @Nullable Fault whyClosed;
    private boolean hasEnded;
    private long readNanos = System.nanoTime();

    OpenResult(Result result, Heading heading) {
        this.result = result;
        this.heading = heading;
        result.budget().pause();
    }

    Budget budget() {
        return result.budget();
    }

    /** Hands on up to so many rows, and returns how many there were. */
    long read(long limit, Consumer<RowStream> reader) {
        if (hasEnded) {
            return 0;
        } else if (whyClosed != null) {
            throw whyClosed;
        }
        long count = 0;
        try {
            budget().resume();
            budget().check();
            for (; count < limit && result.next(); count++) {
                budget().spend(1);
                reader.accept(result);
            }
        } catch (RuntimeException | Error failure) {
            close(Fault.error("55000", "this portal has failed", "run the query again"));
            throw failure;
        }
        budget().pause();
        readNanos = System.nanoTime();
        if (count < limit) {
            hasEnded = true;
            result.close();
        }
        return count;
    }

    void expire(Duration idle) {
        if (budget().isCancelled()) {
            close(Fault.error("57014", "the query was cancelled", ""));
        } else if (System.nanoTime() - readNanos > idle.toNanos()) {
            close(Fault.error(
                    "57014",
                    "this result was not read for " + idle.toSeconds() + " s, and has been closed",
                    "read it without long pauses, or raise --statement-idle"));
        }
    }

    void close(Fault reason) {
        if (whyClosed == null && !hasEnded) {
            whyClosed = reason;
            result.close();
        }
    }
}
