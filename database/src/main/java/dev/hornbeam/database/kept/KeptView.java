package dev.hornbeam.database.kept;

import dev.hornbeam.engine.kept.KeptProgram;
import dev.hornbeam.engine.kept.KeptState;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.KeptRelations;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The kept relations of one snapshot, for planning and answering a query. */
public final class KeptView implements KeptRelations {
    private final Keepers keepers;
    private final Snapshot snapshot;
    private final Declared declared;
    private final Budget budget;

    KeptView(Keepers keepers, Snapshot snapshot, Declared declared, Budget budget) {
        this.keepers = keepers;
        this.snapshot = snapshot;
        this.declared = declared;
        this.budget = budget;
    }

    @Override
    public Set<Predicate> standingIn(CheckedProgram program, Predicate predicate) {
        return declared.programOf(predicate)
                .map(kept -> kept.usableIn(program, predicate))
                .orElse(Set.of());
    }

    @Override
    public List<String> describe(CheckedProgram program, Predicate predicate) {
        KeptProgram kept = declared.programOf(predicate).orElse(null);
        if (declared.onViews().containsKey(predicate)) {
            return List.of("is computed when asked, because it reads the view "
                    + declared.onViews().get(predicate));
        } else if (kept == null) {
            return KeptRelations.super.describe(program, predicate);
        } else if (kept.usableIn(program, predicate).isEmpty()) {
            return List.of("is computed for this query, which adds to the rules or rows beneath it");
        }
        boolean isReady = stateOf(predicate).isPresent();
        List<String> lines = new ArrayList<>(kept.describe(predicate));
        lines.add(
                0,
                keepers.keeperOf(kept, snapshot)
                        .flatMap(keeper -> keeper.failureOf(predicate))
                        .map(failure ->
                                "is declared materialized, but for now is computed when asked, because " + failure)
                        .orElse(
                                isReady
                                        ? "is materialized, and read from its kept rows"
                                        : keepers.memory.capacity() > 0
                                                ? "is materialized, but its rows are still being computed, so for now its rules answer"
                                                : "is materialized, but this process keeps no rows; where they are kept:"));
        return lines;
    }

    @Override
    public Optional<Profile> profile(Predicate kept) {
        return stateOf(kept)
                .flatMap(state -> state.rowsOf(kept))
                .map(rows -> rows.rows(budget).profile());
    }

    /** The tables, and the kept relations too. Opening one that has no rows throws {@link Facts.NotKept}. */
    public Facts beside(Facts tables) {
        return declared.programs().isEmpty()
                ? tables
                : (names, reader) -> {
                    Map<String, Rows> all = new HashMap<>();
                    Set<String> stored = new HashSet<>();
                    List<KeptState> states = new ArrayList<>();
                    for (String name : names) {
                        if (Relation.isKeptTable(name)) {
                            Predicate predicate = predicateOf(name).orElseThrow(Facts.NotKept::new);
                            Keeper keeper = keeperOf(predicate).orElseThrow(Facts.NotKept::new);
                            KeptState state = keeper.at(snapshot, budget)
                                    .orElseThrow(() -> new Facts.NotKept(keeper.awaiting(predicate)));
                            all.put(
                                    name,
                                    state.rowsOf(predicate)
                                            .orElseThrow(Facts.NotKept::new)
                                            .rows(reader));
                            states.add(state);
                        }
                    }
                    names.stream().filter(name -> !all.containsKey(name)).forEach(stored::add);
                    // Only now, since upkeep may have added values that the query's coding must know.
                    Facts.Tables opened = tables.open(stored, reader);
                    if (!states.stream().allMatch(state -> opened.coding().agreesWith(state.dictionary()))) {
                        throw new Facts.NotKept();
                    }
                    all.putAll(opened.byName());
                    return new Facts.Tables(all, opened.coding());
                };
    }

    private Optional<Predicate> predicateOf(String table) {
        return declared.programs().stream()
                .flatMap(program -> program.offeredAs(table).stream())
                .findFirst();
    }

    private Optional<KeptState> stateOf(Predicate predicate) {
        return keeperOf(predicate).flatMap(keeper -> keeper.at(snapshot, budget));
    }

    private Optional<Keeper> keeperOf(Predicate predicate) {
        return declared.programOf(predicate).flatMap(program -> keepers.keeperOf(program, snapshot));
    }

    /** The rows of a kept relation that only one of two snapshots has. Empty if they are too many, or not known. */
    public Optional<List<List<Value>>> rowsChangedSince(KeptView earlier, String table, int mostRows) {
        Predicate predicate = predicateOf(table).orElse(null);
        KeptState before = predicate == null ? null : earlier.stateOf(predicate).orElse(null);
        KeptState after = predicate == null ? null : stateOf(predicate).orElse(null);
        if (predicate == null || before == null || after == null || before.dictionary() != after.dictionary()) {
            return Optional.empty();
        }
        return before.rowsOf(predicate)
                .flatMap(old -> after.rowsOf(predicate).map(now -> now.since(old, mostRows, budget)))
                .map(change -> Stream.of(change.lost(), change.gained())
                        .flatMap(rows -> IntStream.range(0, rows.size()).mapToObj(rows::tuple))
                        .map(row -> Arrays.stream(row)
                                .mapToObj(after.dictionary()::decode)
                                .toList())
                        .toList());
    }
}
