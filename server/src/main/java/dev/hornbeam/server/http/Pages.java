package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;

/** The answers that are being read a page at a time. Each holds its snapshot until its last page has been given, or it expires. */
final class Pages {
    private static final int BYTES_PER_VALUE = 48;

    /** {@code next} is the cursor of the page after it. */
    record Page(Result rows, Optional<String> next) {}

    private final int mostOpen;

    /** The least recently read come first. */
    private final Map<String, Open> open = new LinkedHashMap<>(16, 0.75f, true);

    Pages(int mostOpen) {
        this.mostOpen = mostOpen;
    }

    static OptionalLong sizeIn(JsonNode fields) {
        OptionalLong size = Json.count(fields, "page_size");
        if (size.isPresent() && size.getAsLong() == 0) {
            throw Json.wrong("page_size", "1 or more");
        }
        return size;
    }

    /** Takes over the result. When too many are open, the one that has waited longest expires. */
    Page first(Result result, JsonNode request) {
        Open started = new Open(result, request);
        Open evicted = null;
        synchronized (open) {
            open.put(started.id, started);
            if (open.size() > mostOpen) {
                evicted = open.values().iterator().next();
            }
        }
        if (evicted != null) {
            evicted.expire();
        }
        return started.page(0, request);
    }

    Page next(String cursor, JsonNode request) {
        String[] parts = cursor.split("\\.", 2);
        Open known;
        synchronized (open) {
            known = open.get(parts[0]);
        }
        if (known == null || parts.length < 2 || !parts[1].matches("[1-9][0-9]{0,15}")) {
            throw expired();
        }
        return known.page(Long.parseLong(parts[1]), request);
    }

    void expire(Duration idle) {
        List<Open> all;
        synchronized (open) {
            all = List.copyOf(open.values());
        }
        all.stream().filter(each -> each.hasWaited(idle)).forEach(Open::expire);
    }

    private static InputException expired() {
        return new InputException(
                Code.CURSOR_EXPIRED,
                "this cursor has expired, or was never given out",
                "ask the query again, without a cursor");
    }

    private final class Open {
        private final String id = UUID.randomUUID().toString();
        private final Result result;
        private final JsonNode question;
        private final Budget pageMemory;
        private final ReentrantLock reading = new ReentrantLock();
        private volatile long lastReadNanos = System.nanoTime();
        private long number = -1;

        /** The page of that number, which is given again to a client that did not receive it. */
        private List<List<Value>> rows = List.of();

        private boolean hasMore;
        private boolean closed;

        Open(Result result, JsonNode question) {
            this.result = result;
            this.question = question;
            this.pageMemory = result.budget().part();
        }

        Page page(long wanted, JsonNode request) {
            for (String field : List.of("query", "sql", "rules", "params", "tables", "limit")) {
                if (request.hasNonNull(field) && !request.get(field).equals(question.get(field))) {
                    throw new InputException(
                            Code.BAD_REQUEST,
                            "the cursor belongs to a request with another \"" + field + "\"",
                            "repeat it unchanged, or leave it out");
                }
            }
            long size = sizeIn(request).orElseGet(() -> sizeIn(question).orElseThrow());
            reading.lock();
            try {
                if (closed || wanted < number || wanted > number + 1) {
                    throw expired();
                } else if (wanted > number) {
                    read(size);
                }
                Page page = new Page(
                        result.with(rows), Optional.of(id + "." + (number + 1)).filter(unused -> hasMore));
                if (!hasMore) {
                    close();
                }
                return page;
            } finally {
                lastReadNanos = System.nanoTime();
                reading.unlock();
            }
        }

        private void read(long size) {
            pageMemory.release();
            result.budget().resume();
            try {
                rows = new ArrayList<>();
                for (hasMore = number >= 0 || result.next(); hasMore && rows.size() < size; hasMore = result.next()) {
                    pageMemory.charge((1L + result.columns().size()) * BYTES_PER_VALUE);
                    rows.add(result.row());
                }
            } catch (RuntimeException | Error failure) {
                close();
                throw failure;
            }
            number++;
            result.budget().pause();
        }

        boolean hasWaited(Duration idle) {
            return result.budget().isCancelled() || System.nanoTime() - lastReadNanos >= idle.toNanos();
        }

        /** One that is being read is left alone. */
        void expire() {
            if (reading.tryLock()) {
                try {
                    close();
                } finally {
                    reading.unlock();
                }
            }
        }

        private void close() {
            closed = true;
            result.close();
            synchronized (open) {
                open.remove(id);
            }
        }
    }
}
