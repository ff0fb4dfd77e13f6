package dev.hornbeam.engine.join;

import dev.hornbeam.language.logic.Rule;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;

/** Counts what one query does. The counts depend on the query and the data, and not on the machine. */
public final class Work {
    public long goalsExpanded;

    /** Repeated goals in last position, which were failed. */
    public long repeatsTerminated;

    /** Other repeated goals, which were fed the answers of the first. */
    public long repeatsFed;

    public long assertionsTouched;
    public long rounds;

    /** How often each shortcut was taken. */
    private final Map<Shortcut, Long> shortcuts = new EnumMap<>(Shortcut.class);

    /** A faster way than the general one, which the shape of the rules and the data allowed. */
    public enum Shortcut {
        WALKS,
        SOURCE_SEARCHES,
        MATRIX_PRODUCTS,
        SEPARATE_PARTS,
        INTERSECTIONS,
        PARALLEL_JOINS
    }

    public void took(Shortcut shortcut) {
        shortcuts.merge(shortcut, 1L, Long::sum);
    }

    public Map<Shortcut, Long> shortcuts() {
        return shortcuts;
    }

    private final IdentityHashMap<Rule, Yield> yields = new IdentityHashMap<>();

    /** How many new rows one rule has derived. */
    public static final class Yield {
        public long rows;
    }

    public Yield yieldOf(Rule rule) {
        return yields.computeIfAbsent(rule, unused -> new Yield());
    }

    public long rowsDerived() {
        long rows = 0;
        for (Yield each : yields.values()) {
            rows += each.rows;
        }
        return rows;
    }

    /** The rule that has derived most, if any has derived anything. */
    public Optional<Rule> busiestRule() {
        return yields.keySet().stream()
                .filter(rule -> yieldOf(rule).rows > 0)
                .max(Comparator.comparingLong(rule -> yieldOf(rule).rows));
    }
}
