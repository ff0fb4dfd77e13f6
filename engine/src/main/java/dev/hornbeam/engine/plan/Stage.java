package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Predicate;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Groups that the engine for whole relations runs together. Only the last one's rows are read from outside.
 *
 * @param strata each after those that it reads
 *
 * @param split null if the stage is one group, whose threads share out the work of each round
 * @param shortcut if not null, it runs in place of the joins, unless the recursion turns out to start from few rows
 * @param setColumns chooses, when the stage first runs, how its relations are held
 */
public record Stage(
        List<Stratum> strata,
        @Nullable Split split,
        @Nullable Shortcut shortcut,
        SetColumns setColumns) implements Serializable {
    /** In what order a recursion follows up its new rows. */
    public enum Agenda {
        /** A key's new values wait in a queue, and are seen by every rule at once. */
        WORKLIST,
        /** The best value goes first, until a better one is derived from it. From then on, as a worklist. */
        BEST_FIRST,
        /** Each round sees only what the rounds before it found. */
        STRICT_ROUNDS
    }

    /** A kind of stage that not every evaluator runs. */
    public enum Extra {
        /** It has a {@link Shortcut}. */
        SHORTCUT,
        /** It is split, and its last stratum gathers rows from all blocks. */
        GATHERING
    }

    /** One group, with a variant of each rule that does not call it, and one for each call in the other rules. */
    public record Stratum(Group group, Agenda agenda, List<Variant> variants) implements Serializable {}

    /** A column of a relation from outside the stage. */
    public record KeySource(Predicate predicate, int column) implements Serializable {}

    /**
     * The stage runs for one block of keys after another, on all cores, and keeps nothing of a block but its result.
     *
     * @param keys a predicate that holds the block, and that every rule reads, directly or not
     * @param sources together, they have every key that leads to a row
     * @param columns where the key stands in each predicate; the last stratum has none if it gathers rows from all blocks
     */
    public record Split(Predicate keys, List<KeySource> sources, Map<Predicate, Integer> columns)
            implements Serializable {}

    /**
     * A recursion over pairs whose rules are paths, run as work on a graph.
     *
     * @param bySource whether that is one search for each source, or else products of matrices
     */
    public record Shortcut(Group group, boolean bySource) implements Serializable {}

    public Stratum last() {
        return strata.get(strata.size() - 1);
    }

    /** Whether different blocks give different rows, so that each can be handed out as soon as it is done. */
    public boolean hasDisjointBlocks() {
        return split != null
                && split.columns().keySet().containsAll(last().group().predicates());
    }

    /** Those of its strata, and the one that holds a block's keys. */
    public Set<Predicate> predicates() {
        Set<Predicate> own = new LinkedHashSet<>();
        strata.forEach(stratum -> own.addAll(stratum.group().predicates()));
        if (split != null) {
            own.add(split.keys());
        }
        return own;
    }

    /** Its {@link #inputs}, and those of its shortcut, which does not read seeds. */
    public Set<Predicate> mayRead() {
        Set<Predicate> read = inputs();
        read.addAll(shortcut == null ? Set.of() : shortcut.group().callees());
        return read;
    }

    /** What its rules read or call from outside it. */
    public Set<Predicate> inputs() {
        Set<Predicate> inputs = new LinkedHashSet<>();
        for (Stratum stratum : strata) {
            inputs.addAll(stratum.group().callees());
        }
        inputs.removeAll(predicates());
        return inputs;
    }
}
