package dev.hornbeam.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.storage.store.Receipt;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Transaction;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Runs a request as one transaction: if its preconditions hold, and once, however often its Idempotency-Key is sent. */
final class WriteRequests {
    static final String KEY_HEADER = "Idempotency-Key";

    private static final int LONGEST_KEY = 255;
    private static final int LONGEST_KEPT_REPLY = 2048;

    /** What the request does. */
    interface Work {
        Reply run(Transaction transaction, Budget budget);
    }

    /** What a request did, and a digest of it, by which another request with the same key is told from it. */
    private record Outcome(long digest, long commit, Reply reply, boolean isRepeat) {
        byte[] toBytes() {
            Reply kept = reply.body().length <= LONGEST_KEPT_REPLY
                    ? reply
                    : Reply.json(
                            reply.status(),
                            Map.of(
                                    "commit",
                                    commit,
                                    "detail",
                                    "this was applied before; its answer was too long to keep"));
            byte[] type = kept.type().getBytes(UTF_8);
            return ByteBuffer.allocate(2 * Long.BYTES + Short.BYTES + 2 + type.length + kept.body().length)
                    .putLong(digest)
                    .putLong(commit)
                    .putShort((short) kept.status())
                    .put((byte) (kept.isTruncated() ? 1 : 0))
                    .put((byte) type.length)
                    .put(type)
                    .put(kept.body())
                    .array();
        }

        static Outcome of(byte[] bytes) {
            ByteBuffer in = ByteBuffer.wrap(bytes);
            long digest = in.getLong();
            long commit = in.getLong();
            int status = in.getShort();
            boolean isTruncated = in.get() == 1;
            byte[] type = new byte[in.get()];
            byte[] body = new byte[in.get(type).remaining()];
            in.get(body);
            return new Outcome(digest, commit, new Reply(status, new String(type, UTF_8), body, isTruncated), true);
        }
    }

    private final Database database;

    WriteRequests(Database database) {
        this.database = database;
    }

    /** The work is held to the timeout, or to the server's own if that is zero. */
    void run(Exchange exchange, Duration timeout, Work work) throws IOException {
        run(exchange, timeout, snapshot -> Optional.empty(), work);
    }

    /** The timeout is for queries and for waiting. A load takes as long as its file needs. */
    void load(Exchange exchange, Work work) throws IOException {
        run(exchange, Duration.ZERO, untimed(work));
    }

    /** {@code tag} gives the entity tag of the resource that is written, if that is there. */
    void load(Exchange exchange, Function<Snapshot, Optional<String>> tag, Work work) throws IOException {
        run(exchange, Duration.ZERO, tag, untimed((transaction, budget) -> {
            Preconditions.check(exchange, tag.apply(transaction.snapshot()));
            return work.run(transaction, budget);
        }));
    }

    private static Work untimed(Work work) {
        return (transaction, budget) -> {
            budget.pause();
            return work.run(transaction, budget);
        };
    }

    private void run(Exchange exchange, Duration timeout, Function<Snapshot, Optional<String>> tag, Work work)
            throws IOException {
        Optional<String> key = keyOf(exchange);
        long digest = key.isPresent() ? exchange.digest() : 0;
        Database.AtCommit<Outcome> done;
        try (Jobs.Job job = exchange.startJob(database, exchange.method() + " " + exchange.path(), timeout)) {
            done = database.commit(job.budget(), transaction -> {
                Optional<Outcome> earlier = key.flatMap(transaction::receipt).map(Outcome::of);
                if (earlier.isPresent()) {
                    return requireSameRequest(earlier.get(), digest);
                }
                exchange.sawCommit(transaction.snapshot().commit());

                AtomicReference<Outcome> outcome = new AtomicReference<>();
                key.ifPresent(name -> transaction.setReceipt(
                        new Receipt(name, () -> requireNonNull(outcome.get()).toBytes())));
                Reply reply = work.run(transaction, job.budget());
                outcome.set(new Outcome(digest, transaction.commitNumber(), reply, false));
                return requireNonNull(outcome.get());
            });
        }
        exchange.sawCommit(done.value().commit());
        if (done.value().isRepeat()) {
            exchange.header("Idempotent-Replayed", "true");
        }
        // After a later commit, the tag may be that of rows which this client has not seen.
        if (done.snapshot().commit() == done.value().commit()) {
            tag.apply(done.snapshot()).ifPresent(now -> exchange.header("ETag", '"' + now + '"'));
        }
        exchange.send(done.value().reply());
    }

    private static Optional<String> keyOf(Exchange exchange) {
        Optional<String> key = Optional.ofNullable(exchange.requestHeader(KEY_HEADER))
                .map(given -> given.replaceFirst("^\"(.*)\"$", "$1"));
        if (key.filter(given -> given.isEmpty() || given.length() > LONGEST_KEY).isPresent()) {
            throw new InputException(
                    Code.BAD_REQUEST, KEY_HEADER + " must have 1 to " + LONGEST_KEY + " characters", "use a UUID");
        }
        return key;
    }

    private static Outcome requireSameRequest(Outcome earlier, long digest) {
        if (earlier.digest() != digest) {
            throw new InputException(
                    Code.IDEMPOTENCY_KEY_REUSED,
                    "this " + KEY_HEADER + " came with another request, in commit " + earlier.commit(),
                    "give each new request a new key; nothing was changed");
        }
        return earlier;
    }
}
