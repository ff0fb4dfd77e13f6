package dev.hornbeam.engine.limit;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Rule;
import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where one query has got to. Its threads write this without locks, so the figures are close and not exact. */
public final class Progress {
    /** {@code group} names the predicate in hand, and is empty before the first. {@code round} is 0 where there are no rounds. */
    public record Report(String group, long round, long rows) {}

    private @Nullable Rule rule;
    private String recursion = "";
    private long round;
    private long rows;
    private long sampledAtNanos = System.nanoTime();
    private final IdentityHashMap<Rule, Long> nanos = new IdentityHashMap<>(4);

    /** The rule that a thread has last begun to work on. */
    public @Nullable Rule rule() {
        return rule;
    }

    @SuppressWarnings("ReferenceEquality") // It only spares a write.
    public void enter(@Nullable Rule next) {
        if (rule != next) {
            rule = next;
        }
    }

    /** Counts the time since the last sample for the rule in hand. */
    public synchronized void sample() {
        long now = System.nanoTime();
        if (rule != null) {
            nanos.merge(rule, now - sampledAtNanos, Long::sum);
        }
        sampledAtNanos = now;
    }

    /** The time of each written rule, with all that the passes have made of it. */
    public synchronized Map<Span, Duration> times() {
        Map<Span, Duration> times = new HashMap<>();
        nanos.forEach((each, spent) -> times.merge(each.origin().span(), Duration.ofNanos(spent), Duration::plus));
        return times;
    }

    public void beginRound(long number) {
        round = number;
    }

    /** The same for a recursion of SQL that runs no rules. */
    public void beginRound(String name, long number) {
        rule = null;
        recursion = name;
        round = number;
    }

    public void derived(long count) {
        rows += count;
    }

    public Report report() {
        Rule now = rule;
        return new Report(now == null ? recursion : now.predicate().userName(), round, rows);
    }
}
