package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.QuerySeries;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Makes the kept relations of one state of the tables from those of any other, a group at a time from the bottom. Calls on states
 * that come from the same first one must not overlap.
 */
public final class Upkeep {
    /** How far it may go. */
    public enum Reach {
        /** Only short incremental updates, which a query can do without a noticeable delay. */
        QUICK,
        /** It may compute groups again. */
        THOROUGH,
        /** It also tries those that had failed. */
        RETRYING
    }

    /** What it has done, counted by group. */
    public static final class Counts {
        public final AtomicLong updated = new AtomicLong();
        public final AtomicLong computed = new AtomicLong();
        public final AtomicLong failed = new AtomicLong();
    }

    /** The upkeep of a group is given up when it has taken one part in so many of the time that computing the group took. */
    private static final int SHARE_OF_COMPUTING = 4;

    private static final long QUICK_NANOS = 15_000_000;

    private final KeptState earlier;
    private final KeptProgram program;
    private final Versioned.Tables tables;
    private final Reach reach;
    private final KeptMemory memory;
    private final Counts counts;
    private final Budget budget;
    private final Map<Predicate, KeptRows> rows = new HashMap<>();
    private final Map<Predicate, KeptState.Failure> failures = new HashMap<>();
    private final Map<Predicate, Long> nanosToCompute;
    private final Set<Predicate> changed = new HashSet<>();

    private Upkeep(
            KeptState earlier, Versioned.Tables tables, Reach reach, KeptMemory memory, Counts counts, Budget budget) {
        this.earlier = earlier;
        this.program = earlier.bodies.program;
        this.tables = tables;
        this.reach = reach;
        this.memory = memory;
        this.counts = counts;
        this.budget = budget;
        this.nanosToCompute = new HashMap<>(earlier.nanosToCompute);
    }

    /** A state that holds nothing yet. */
    public static KeptState start(KeptProgram program, Versioned.Tables tables) {
        return new KeptState(new CompiledBodies(program, tables.dictionary()), tables, Map.of(), Map.of(), Map.of());
    }

    /**
     * Empty if that is beyond its reach. It throws only what the budget's clock or cancellation does.
     *
     * @param tables in the dictionary of the earlier state
     * @param roomBytes what the new state may take. The largest groups are let go until it fits.
     */
    public static Optional<KeptState> advance(
            KeptState earlier,
            Versioned.Tables tables,
            Reach reach,
            KeptMemory memory,
            long roomBytes,
            Counts counts,
            Budget budget) {
        Budget working = budget.part();
        try {
            return new Upkeep(earlier, tables, reach, memory, counts, working).run(roomBytes);
        } finally {
            working.release();
        }
    }

    private Optional<KeptState> run(long roomBytes) {
        Propagation propagation = new Propagation(earlier, tables, rows, budget);
        for (KeptGroup group : program.groups) {
            if (!bringUp(group, propagation)) {
                return Optional.empty();
            }
        }
        // Only now, since a group above may still have to compare its inputs' layers.
        for (Map.Entry<Predicate, KeptRows> held : rows.entrySet()) {
            if (reach != Reach.QUICK && held.getValue().needsFolding()) {
                held.setValue(held.getValue().folded(memory, budget));
            }
        }
        KeptState state = new KeptState(earlier.bodies, tables, rows, failures, nanosToCompute);
        if (state.bytes() > roomBytes) {
            earlier.bodies.orders.clear();
        }
        while (!rows.isEmpty() && state.bytes() > roomBytes) {
            fail(
                    Collections.max(program.groups, Comparator.comparingLong(this::bytesOf)),
                    "the kept relations would pass their memory budget of "
                            + (memory.capacity() < 1 << 20
                                    ? memory.capacity() + " bytes"
                                    : (memory.capacity() >> 20) + " MB")
                            + ", which is --kept-memory");
        }
        return Optional.of(state);
    }

    private long bytesOf(KeptGroup group) {
        return group.members().stream()
                .map(rows::get)
                .filter(Objects::nonNull)
                .mapToLong(KeptRows::bytes)
                .sum();
    }

    private boolean bringUp(KeptGroup group, Propagation propagation) {
        Predicate first = group.members().get(0);
        boolean isAffected = group.inputs().stream().anyMatch(this::hasChanged);
        KeptState.Failure failure = earlier.failures.get(first);
        if (failure != null && (reach != Reach.RETRYING || !(isAffected || failure.isStale()))) {
            failures.put(first, new KeptState.Failure(failure.message(), isAffected || failure.isStale()));
            changed.addAll(isAffected ? group.members() : List.of());
            return true;
        } else if (earlier.rows.containsKey(first) && !isAffected) {
            group.members().forEach(member -> rows.put(member, earlier.rows.get(member)));
            return true;
        } else if (!update(group, propagation)) {
            if (reach == Reach.QUICK) {
                return false;
            }
            compute(group);
        }
        group.members().stream()
                .filter(member -> rows.get(member) != earlier.rows.get(member))
                .forEach(changed::add);
        changed.addAll(isAffected && failures.containsKey(first) ? group.members() : List.of());
        return true;
    }

    private boolean hasChanged(Predicate input) {
        if (!(input instanceof Stored)) {
            return changed.contains(input);
        }
        String table = program.relationOf(input).tableName();
        return !Objects.equals(
                tables.byName().get(table), earlier.tables.byName().get(table));
    }

    private boolean update(KeptGroup group, Propagation propagation) {
        Predicate first = group.members().get(0);
        if (group.method() == KeptGroup.Method.RECOMPUTATION
                || !earlier.rows.containsKey(first)
                || !group.inputs().stream()
                        .allMatch(input -> input instanceof Stored
                                || (rows.containsKey(input) && earlier.rows.containsKey(input)))) {
            return false;
        }
        long worthwhile = requireNonNull(nanosToCompute.get(first)) / SHARE_OF_COMPUTING;
        propagation.effort.allow(reach == Reach.QUICK ? Math.min(worthwhile, QUICK_NANOS) : worthwhile);
        try {
            if (group.method() == KeptGroup.Method.REGROUPING) {
                Regrouping.run(first, propagation);
            } else {
                Rederivation.run(group.members(), propagation);
            }
            counts.updated.incrementAndGet();
            return true;
        } catch (UpkeepAllowance.Exhausted | HornbeamException | OutOfMemoryError givenUp) {
            // Upkeep may compute with values that the engine would have ruled out, so only the engine can say what is
            // an error.
            budget.check();
            group.members().forEach(rows::remove);
            return false;
        }
    }

    private void compute(KeptGroup group) {
        long start = System.nanoTime();
        Budget working = budget.part();
        try {
            Map<String, Rows> readable = new HashMap<>();
            tables.byName().forEach((name, table) -> readable.put(name, table.rows(working)));
            CheckedProgram checked = program.checked.withKept(rows.keySet());
            rows.forEach((lower, held) -> readable.put(
                    Relation.keptTable(lower),
                    (group.inputs().contains(lower) ? held.folded(memory, working) : held).allRows(working)));
            Facts.Tables opened = new Facts.Tables(readable, tables.dictionary().growingAt(working));
            QuerySeries.relations(checked, group.members(), (names, unused) -> opened, working)
                    .forEach((member, sets) -> {
                        SetRows base = new SetRows(sets, memory);
                        KeptRows old = earlier.rows.get(member);
                        rows.put(member, new KeptRows(old == null ? base : base.succeeding(old.base)));
                    });
            nanosToCompute.put(group.members().get(0), System.nanoTime() - start);
            counts.computed.incrementAndGet();
        } catch (HornbeamException | OutOfMemoryError stopped) {
            budget.check();
            Diagnostic error = (stopped instanceof HornbeamException known ? known : Budget.outOfMemory()).firstError();
            fail(group, error.message());
        } finally {
            working.release();
        }
    }

    private void fail(KeptGroup group, String message) {
        group.members().forEach(rows::remove);
        failures.put(group.members().get(0), new KeptState.Failure(message, false));
        counts.failed.incrementAndGet();
    }
}
