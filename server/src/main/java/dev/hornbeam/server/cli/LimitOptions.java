package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.engine.limit.Limits;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The limits of one query. */
final class LimitOptions {
    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Stop a query after this long; 0 for never. Default: never, and 120 on a server.")
    @Nullable
    Duration timeout;

    @Option(
            names = "--query-memory",
            paramLabel = "SIZE",
            converter = Quantities.Size.class,
            description = "Memory for one query. Default: half of the heap, and a quarter on a server.")
    @Nullable
    Long queryMemory;

    @Option(
            names = "--max-rounds",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Rounds of a recursion that computes new values. Default: 10000000.")
    long maxRounds = Limits.DEFAULT_ROUNDS;

    Limits limits() {
        return limits(Limits.standard());
    }

    Limits limits(Limits usual) {
        return new Limits(
                Objects.requireNonNullElse(timeout, usual.timeout()),
                Objects.requireNonNullElse(queryMemory, usual.memoryBytes()),
                maxRounds);
    }
}
