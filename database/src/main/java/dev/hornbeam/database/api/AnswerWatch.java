package dev.hornbeam.database.api;

import dev.hornbeam.database.watch.Watch;
import java.time.Duration;
import java.util.Optional;

/**
 * The answers of a query, followed from commit to commit. The first change adds the current answers, and then there is one for each
 * commit that alters them. A reader that falls far behind gets several commits as one change. One thread reads it; close it when
 * you are done.
 */
public final class AnswerWatch implements AutoCloseable {
    private final Watch watch;

    AnswerWatch(Watch watch) {
        this.watch = watch;
    }

    /** Waits for the next change, and is empty if none came in that time. After a {@link DatabaseException} the watch is over. */
    public Optional<AnswerChange> next(Duration timeout) {
        return DatabaseException.translating(() -> watch.next(timeout))
                .map(event -> new AnswerChange(
                        event.commit(),
                        event.added().stream()
                                .map(row -> AnswerStream.toJava(row, event.columns()))
                                .toList(),
                        event.removed().stream()
                                .map(row -> AnswerStream.toJava(row, event.columns()))
                                .toList()));
    }

    /** Any thread may call this. One that is waiting in {@link #next} gets a {@link DatabaseException} with the code {@code cancelled}. */
    @Override
    public void close() {
        watch.close();
    }
}
