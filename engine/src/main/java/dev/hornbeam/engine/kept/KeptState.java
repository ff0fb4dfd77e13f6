package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Versioned;
import dev.hornbeam.language.logic.Predicate;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The kept relations of one {@link KeptProgram}, on one state of the tables. It never changes. */
public final class KeptState {
    /**
     * Why a group is not held.
     *
     * @param isStale whether what it reads has changed since, so that it might be held now
     */
    record Failure(String message, boolean isStale) {}

    final CompiledBodies bodies;
    final Versioned.Tables tables;
    final Map<Predicate, KeptRows> rows;

    /** These are by the first member of a group. */
    final Map<Predicate, Failure> failures;

    final Map<Predicate, Long> nanosToCompute;

    KeptState(
            CompiledBodies bodies,
            Versioned.Tables tables,
            Map<Predicate, KeptRows> rows,
            Map<Predicate, Failure> failures,
            Map<Predicate, Long> nanosToCompute) {
        this.bodies = bodies;
        this.tables = tables;
        this.rows = rows;
        this.failures = failures;
        this.nanosToCompute = nanosToCompute;
    }

    public Dictionary dictionary() {
        return tables.dictionary();
    }

    /** Empty if the predicate has to be computed when it is asked for. */
    public Optional<Versioned> rowsOf(Predicate predicate) {
        return Optional.ofNullable(rows.get(predicate));
    }

    /** Why a declared predicate has no rows here, if it has none. */
    public Optional<String> failureOf(Predicate predicate) {
        return bodies.program.groups.stream()
                .filter(group -> group.members().contains(predicate))
                .flatMap(group ->
                        Optional.ofNullable(failures.get(group.members().get(0))).stream())
                .map(Failure::message)
                .findFirst();
    }

    /** Whether a group that is not held might be now. */
    public boolean hasStaleFailures() {
        return failures.values().stream().anyMatch(Failure::isStale);
    }

    /** Builds the indexes and orders that earlier states needed, so that the next upkeep does not have to. Any thread may call it at any time. */
    public void prepare(Budget budget) {
        rows.values().forEach(held -> held.base.rearrangeAsBefore());
        for (List<Predicate> members : List.copyOf(bodies.wantingOrder)) {
            if (bodies.wantingOrder.remove(members)
                    && rows.keySet().containsAll(members)
                    && members.stream().map(rows::get).mapToLong(KeptRows::size).sum() <= DerivationOrder.MOST_FACTS) {
                bodies.orders.put(members, new DerivationOrder(this, members, budget));
            }
        }
    }

    public boolean needsFolding() {
        return rows.values().stream().anyMatch(KeptRows::needsFolding);
    }

    /** Whether each of its relations has the same base rows as in the other state, so that only their layers of changes differ. */
    public boolean sharesRowsWith(KeptState other) {
        return dictionary() == other.dictionary()
                && rows.entrySet().stream()
                        .allMatch(own -> other.rows.containsKey(own.getKey())
                                && other.rows.get(own.getKey()).base == own.getValue().base);
    }

    public long bytes() {
        return rows.values().stream().mapToLong(KeptRows::bytes).sum()
                + bodies.orders.values().stream()
                        .mapToLong(DerivationOrder::bytes)
                        .sum();
    }
}
