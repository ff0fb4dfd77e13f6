package dev.hornbeam.storage.store;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/**
 * What one transaction has done to the texts of the catalog: rule sets, other objects, and counters. An object's key
 * is its kind, a tab and its name, which no rule set can be called.
 */
final class SourceEdits {
    private final Map<String, Optional<String>> edits = new HashMap<>();

    /** The counters of all transactions. They move on outside any, so that no two draw the same number. */
    private final Map<String, Long> shared;

    /** The counters that this transaction has set, which nobody else sees until it commits. */
    private final Map<String, Long> own = new HashMap<>();

    private boolean drew;

    SourceEdits(Map<String, Long> shared) {
        this.shared = shared;
    }

    static String key(String kind, String name) {
        return kind + "\t" + name;
    }

    /** Empty for a rule set. */
    static String objectNameIn(String key) {
        int tab = key.indexOf('\t');
        return tab < 0 ? "" : key.substring(tab + 1);
    }

    static boolean isCounter(String key) {
        return key.startsWith(key(Structure.COUNTER, ""));
    }

    boolean restructures() {
        return !edits.isEmpty();
    }

    boolean needsCommit() {
        return drew || restructures();
    }

    /** An empty text drops it. Returns what takes the change back. */
    Runnable set(String key, Optional<String> text) {
        Optional<String> before = edits.put(key, text);
        if (isCounter(key)) {
            text.ifPresent(value -> own.put(key, Long.valueOf(value)));
        }
        return () -> edits.compute(key, (unused, current) -> before);
    }

    long advance(String key, LongUnaryOperator step, Map<String, String> committed) {
        long[] old = new long[1];
        (own.containsKey(key) ? own : shared).compute(key, (unused, value) -> {
            old[0] = value != null ? value : Long.parseLong(requireNonNull(committed.get(key)));
            return step.applyAsLong(old[0]);
        });
        drew = true;
        return old[0];
    }

    Map<String, String> appliedTo(Map<String, String> committed) {
        Map<String, String> sources = new HashMap<>(committed);
        edits.forEach((key, text) -> sources.compute(key, (unused, old) -> text.orElse(null)));
        return sources;
    }

    /** The same, with every counter as far as it has come. The caller holds the writing lock. */
    Map<String, String> forCommit(Map<String, String> committed) {
        Map<String, String> sources = appliedTo(committed);
        shared.putAll(own);
        shared.forEach((key, value) -> sources.replace(key, value.toString()));
        return sources;
    }
}
