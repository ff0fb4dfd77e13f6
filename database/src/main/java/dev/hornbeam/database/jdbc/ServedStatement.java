package dev.hornbeam.database.jdbc;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.storage.schema.SqlType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** The database's side of one JDBC statement, with the cursor of its last result. */
final class ServedStatement {
    private static final int DEFAULT_FRAME_ROWS = 1000;
    private static final int MAX_FRAME_BYTES = 4 << 20;
    private static final int BYTES_PER_VALUE = 16;

    final @Nullable SqlStatement prepared;
    final GeneratedKeys keys = new GeneratedKeys();
    volatile Duration timeout = Duration.ZERO;
    private volatile @Nullable Budget running;
    private @Nullable Result cursor;
    private HornbeamException whyClosed =
            new InputException(Code.NOT_FOUND, "this statement has no open result", "execute it again");

    /** Kept in case its answer was lost and it is asked for again. */
    private Meta.@Nullable Frame lastFrame;

    private long nextOffset;
    private long lastUsedNanos;

    ServedStatement(@Nullable SqlStatement prepared) {
        this.prepared = prepared;
    }

    long bytes() {
        return prepared == null ? 0 : prepared.bytes();
    }

    /** Starts a job for this statement, in place of its last. */
    synchronized Jobs.Job start(Jobs jobs, String text, Caller caller, Duration ofSession) {
        keys.keep(List.of());
        closeCursor();
        lastFrame = null;
        Jobs.Job job = jobs.start(text, caller.name(), Limits.shorter(timeout, ofSession));
        running = job.budget();
        caller.onStart().accept(job.budget());
        return job;
    }

    synchronized Meta.Frame open(Result result, int rows) {
        cursor = result;
        nextOffset = 0;
        return fetch(0, rows, Caller.OWNER);
    }

    synchronized Meta.Frame fetch(long offset, int rows, Caller caller) {
        if (lastFrame != null && lastFrame.offset == offset) {
            return lastFrame;
        }
        Result result = cursor;
        if (result == null || offset != nextOffset) {
            throw whyClosed;
        }
        boolean done = true;
        try {
            caller.onStart().accept(result.budget());
            result.budget().resume();
            result.budget().check();
            List<Object> frame = new ArrayList<>();
            done = fill(result, frame, rows <= 0 ? DEFAULT_FRAME_ROWS : rows);
            nextOffset += frame.size();
            Meta.Frame filled = new Meta.Frame(offset, done, frame);
            lastFrame = offset == 0 ? null : filled;
            return filled;
        } catch (HornbeamException failure) {
            whyClosed = failure;
            throw failure;
        } finally {
            result.budget().pause();
            lastUsedNanos = System.nanoTime();
            if (done) {
                closeCursor();
            }
        }
    }

    /** Returns whether the result has ended. */
    private static boolean fill(Result result, List<Object> frame, int rows) {
        List<SqlType> types = JdbcTypes.of(result.heading());
        long bytes = 0;
        while (frame.size() < rows && bytes < MAX_FRAME_BYTES) {
            if (!result.next()) {
                return true;
            }
            @Nullable Object[] row = new Object[types.size()];
            for (int column = 0; column < row.length; column++) {
                row[column] = JdbcTypes.toWire(result.get(column), types.get(column));
                bytes += BYTES_PER_VALUE + (row[column] instanceof String text ? text.length() : 0);
            }
            frame.add(Arrays.asList(row));
        }
        return false;
    }

    /** Any thread may call this, at any time. */
    void cancel() {
        Budget budget = running;
        if (budget != null) {
            budget.cancel();
        }
        closeBecause(new LimitException(Code.CANCELLED, null, "the query was cancelled", ""));
    }

    synchronized void expire(Duration idle) {
        if (cursor != null && cursor.budget().isCancelled()) {
            cancel();
        } else if (cursor != null && System.nanoTime() - lastUsedNanos > idle.toNanos()) {
            closeBecause(new LimitException(
                    Code.TIME_LIMIT,
                    null,
                    "this result was not read for " + idle.toSeconds() + " s, and has been closed",
                    "read it without long pauses, or raise --statement-idle"));
        }
    }

    private synchronized void closeBecause(HornbeamException reason) {
        whyClosed = reason;
        closeCursor();
    }

    private void closeCursor() {
        if (cursor != null) {
            cursor.close();
            cursor = null;
        }
    }
}
