package dev.hornbeam.storage.store;

import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.file.RecordSource;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One state of a table: a baseline, and the few changes made since. */
public final class TableVersion {
    /** Enough to tell whether statistics that were taken of a table may still hold. */
    public record Extent(long table, long rows, long rowsEverAdded) {
        /** Changes of fewer rows than this never count. */
        private static final int FEW_ROWS = 8;

        /** Whether it has been replaced, has doubled or halved, or has had as many rows added as it had. */
        public boolean isFarFrom(Extent earlier) {
            return table != earlier.table
                    || rows > 2 * earlier.rows + FEW_ROWS
                    || earlier.rows > 2 * rows + FEW_ROWS
                    || Math.abs(rowsEverAdded - earlier.rowsEverAdded) > earlier.rows + 32 * FEW_ROWS;
        }
    }

    /** The rows that one commit changed, and what tells the version before it from any other without keeping it alive. */
    private record Step(Object from, Changes changes) {}

    final Baseline baseline;

    /** The changes to the baseline, the earliest first. A committed version has at most one layer, and none is empty. */
    final List<Changes> layers;

    final RowCounts totals;
    private final TableDefinition definition;
    private final Object identity = new Object();
    private @Nullable Step step;

    private volatile @Nullable Changes merged;

    private TableVersion(TableDefinition definition, Baseline baseline, List<Changes> layers, RowCounts totals) {
        this.definition = definition;
        this.baseline = baseline;
        this.layers = layers.stream().filter(layer -> layer.size() > 0).toList();
        this.totals = totals;
    }

    /** All layers as one. */
    Changes changes() {
        Changes known = merged;
        if (known == null) {
            known = layers.stream().reduce(Changes::then).orElseGet(Changes::new);
            merged = known;
        }
        return known;
    }

    /** The same as {@link #with}, but it copies nothing. {@code counts} are those of the layer by itself. */
    TableVersion under(Changes layer, RowCounts counts) {
        List<Changes> all = new ArrayList<>(layers);
        all.add(layer);
        return new TableVersion(definition, baseline, all, totals.plus(counts));
    }

    /** A table that is just its baseline. */
    static TableVersion of(TableDefinition definition, Baseline baseline) {
        return new TableVersion(definition, baseline, List.of(), baseline.totals);
    }

    static TableVersion empty(TableDefinition definition, long number, RecordSource source) {
        int arity = definition.columns().size();
        return of(
                definition,
                new Baseline(new Baseline.Identity(number, arity, source), List.of(), RowCounts.empty(arity)));
    }

    /** The same table, with these blocks in place of its baseline and its changes. */
    TableVersion on(List<Block> blocks, RowCounts after) {
        Baseline next = new Baseline(baseline.table, blocks, after);
        next.oversized = baseline.oversized && after.rowCount() >= baseline.totals.rowCount() / 2;
        return of(definition, next);
    }

    TableVersion with(Changes more) {
        return more.size() == 0
                ? this
                : new TableVersion(definition, baseline, List.of(changes().then(more)), totals.after(more));
    }

    /** Notes that a commit has made this version from another, before anyone else sees it. */
    TableVersion madeFrom(TableVersion earlier, Changes committed) {
        step = new Step(earlier.identity, committed);
        return this;
    }

    /** The rows that this has and another has not, and the reverse. Null if that cannot be told without reading the table. */
    @Nullable
    List<Collection<Row>> differenceFrom(TableVersion other) {
        if (other == this) {
            return List.of(List.of(), List.of());
        } else if (step != null && step.from() == other.identity) {
            return List.of(step.changes().inserted(), step.changes().deleted());
        } else if (other.step != null && other.step.from() == identity) {
            return List.of(other.step.changes().deleted(), other.step.changes().inserted());
        } else if (baseline == other.baseline) {
            // Two states of one transaction share their lower layers.
            int shared = 0;
            while (shared < Math.min(layers.size(), other.layers.size())
                    && layers.get(shared) == other.layers.get(shared)) {
                shared++;
            }
            Changes own = changesAbove(shared);
            Changes others = other.changesAbove(shared);
            return List.of(own.beyond(others), others.beyond(own));
        }
        List<Collection<Row>> backwards = other.differenceAcrossFold(this);
        return backwards != null ? List.of(backwards.get(1), backwards.get(0)) : differenceAcrossFold(other);
    }

    private Changes changesAbove(int layer) {
        return layer == 0
                ? changes()
                : layers.stream().skip(layer).reduce(Changes::then).orElseGet(Changes::new);
    }

    /** Null unless this baseline was folded from the other version's. */
    private @Nullable List<Collection<Row>> differenceAcrossFold(TableVersion earlier) {
        Baseline.Fold fold = baseline.origin;
        if (fold == null || fold.from() != earlier.baseline.token) {
            return null;
        }
        Set<Row> gained = new LinkedHashSet<>(fold.changes().beyond(earlier.changes()));
        Set<Row> lost = new LinkedHashSet<>(earlier.changes().beyond(fold.changes()));
        changes().deleted().stream().filter(row -> !gained.remove(row)).forEach(lost::add);
        changes().inserted().stream().filter(row -> !lost.remove(row)).forEach(gained::add);
        return List.of(gained, lost);
    }

    /** The same as {@link #with} for each in turn. This version must have no changes. */
    TableVersion withAll(Collection<Changes> commits) {
        Changes all = new Changes();
        RowCounts after = totals;
        for (Changes commit : commits) {
            commit.deleted().forEach(all::delete);
            commit.inserted().forEach(all::insert);
            after = after.after(commit);
        }
        return new TableVersion(definition, baseline, List.of(all), after);
    }

    long number() {
        return baseline.table.number();
    }

    int arity() {
        return baseline.table.arity();
    }

    public TableDefinition definition() {
        return definition;
    }

    public Extent extent() {
        return new Extent(number(), totals.rowCount(), totals.lastId());
    }

    public long rowCount() {
        return totals.rowCount();
    }

    /** Differs between any two committed versions of a table that have different rows, even after a restart. */
    public String tag() {
        return Long.toHexString(number()) + "-" + Long.toHexString(totals.lastId()) + "-"
                + Long.toHexString(rowCount());
    }

    /** The rows that only one of two versions has. Empty if that cannot be told without reading the table. */
    public Optional<List<List<Value>>> rowsChangedSince(TableVersion earlier) {
        return Optional.ofNullable(differenceFrom(earlier))
                .map(both -> both.stream()
                        .flatMap(Collection::stream)
                        .map(Row::values)
                        .toList());
    }

    /** Every row, read from the file and not kept. */
    Iterator<Row> scanDisk() {
        Changes changes = changes();
        Iterator<Row> old = baseline.scan();
        Iterator<Row> added = changes.inserted().iterator();
        return Stream.generate(() -> {
                    while (old.hasNext()) {
                        Row row = old.next();
                        if (!changes.deletes(row.id())) {
                            return Optional.of(row);
                        }
                    }
                    return added.hasNext() ? Optional.of(added.next()) : Optional.<Row>empty();
                })
                .takeWhile(Optional::isPresent)
                .map(Optional::get)
                .iterator();
    }
}
