package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Layout;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TableExtension;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tables that some queries read, in one coding, and the whole relations that have been finished from them. */
final class Workspace {
    /** The relations of one stage share its memory, which is released with the last of them. */
    private record Finished(SetRelation rows, Budget memory, Set<Predicate> held) {}

    private final Budget budget;
    private final Coding coding;
    private final Map<String, Rows> tables;
    private final Map<Predicate, Extension> stored = new HashMap<>();
    private final Map<Predicate, Finished> finished = new HashMap<>();

    /** By the name of its table, each of the user's predicates that is finished with all of its rows. */
    private final Map<String, Adorned> complete = new HashMap<>();

    /** {@code budget} pays for opening the tables, and for the finished relations. */
    Workspace(Collection<Relation> relations, Facts facts, Budget budget) {
        this.budget = budget;
        Set<String> names = new HashSet<>();
        for (Relation relation : relations) {
            if (relation.hasTable()) {
                names.add(relation.tableName());
            }
        }
        Facts.Tables opened = facts.open(names, budget);
        this.coding = opened.coding();
        this.tables = opened.byName();
        for (Relation relation : relations) {
            stored.computeIfAbsent(
                    relation.stored(), unused -> new TableExtension(withFacts(relation, budget), budget));
        }
    }

    /** Takes over the relations of a stage, with their memory. Later plans read those that are not {@code narrowed} as tables. */
    void add(Map<Predicate, SetRelation> relations, Set<Predicate> narrowed, Budget memory) {
        memory.moveTo(budget);
        Set<Predicate> held = new HashSet<>(relations.keySet());
        relations.forEach((predicate, rows) -> {
            finished.put(predicate, new Finished(rows, memory, held));
            if (predicate instanceof Adorned whole && whole.of() instanceof Named && !narrowed.contains(whole)) {
                complete.put(CheckedProgram.tableFor(whole.of()).name(), whole);
            }
        });
    }

    /** The rows of a table or of a finished relation. Null for a derived predicate that is not finished. */
    @Nullable
    Extension rows(Predicate predicate) {
        Finished known = finished.get(identify(predicate));
        return known != null ? known.rows() : stored.get(predicate);
    }

    /** The derived predicate for which a table stands, or else the predicate itself. */
    Predicate identify(Predicate predicate) {
        Adorned derived = predicate instanceof Stored table ? complete.get(table.name()) : null;
        return derived != null ? derived : predicate;
    }

    boolean isComplete(Predicate predicate) {
        return predicate instanceof Adorned whole
                && whole.equals(complete.get(CheckedProgram.tableFor(whole.of()).name()));
    }

    /** The user's predicates that a plan can read as tables. */
    Set<Predicate> completePredicates() {
        return complete.values().stream().map(Adorned::of).collect(toSet());
    }

    void drop(Predicate predicate) {
        if (isComplete(predicate)) {
            complete.remove(CheckedProgram.tableFor(((Adorned) predicate).of()).name());
        }
        Finished dropped = finished.remove(predicate);
        if (dropped != null
                && dropped.held().remove(predicate)
                && dropped.held().isEmpty()) {
            dropped.memory().release();
        }
    }

    /** Drops the relations that are of use only to the plan that made them, and the complete ones that fail the test. */
    void keepOnly(java.util.function.Predicate<Predicate> isWanted) {
        for (Predicate predicate : List.copyOf(finished.keySet())) {
            if (!isComplete(predicate) || !isWanted.test(predicate)) {
                drop(predicate);
            }
        }
    }

    /** Reads each table in its set form where it already has one. That suits a plan that scans whole tables. */
    void readSets() {
        stored.replaceAll((predicate, table) ->
                Objects.<Extension>requireNonNullElse(table.rows().sets(), table));
    }

    Coding coding() {
        return coding;
    }

    Statistics statistics() {
        return table -> {
            Adorned derived = complete.get(table);
            return derived == null
                    ? requireNonNull(tables.get(table)).profile()
                    : Layout.of(requireNonNull(rows(derived))).profile();
        };
    }

    long rowsReadBy(Plan plan) {
        long rows = 0;
        for (Relation relation : plan.storedRelations()) {
            rows += requireNonNull(rows(relation.stored())).size();
        }
        return rows;
    }

    private Rows withFacts(Relation relation, Budget budget) {
        Rows table = relation.hasTable() ? tables.get(relation.tableName()) : null;
        if (table != null && table.arity() < relation.columns().size()) {
            return numbered(table, budget);
        } else if (table != null && relation.facts().isEmpty()) {
            return table;
        }
        TableBuilder rows = new TableBuilder(relation.predicate().arity(), budget);
        if (table != null) {
            rows.addAll(table);
        }
        relation.facts().forEach(fact -> rows.add(fact, coding));
        return rows.build();
    }

    /** The tables of a database have their rows' numbers already. */
    private static Rows numbered(Rows table, Budget budget) {
        Slice all = table.scan(TupleSet.firstSlots(table.arity()));
        int size = all.to() - all.from();
        budget.charge((long) Integer.BYTES * size * (table.arity() + 1));
        int[][] columns = new int[table.arity() + 1][];
        Arrays.setAll(
                columns,
                column -> column == table.arity() || size == 0
                        ? TupleSet.firstSlots(size)
                        : Arrays.copyOfRange(all.columns()[column], all.from(), all.to()));
        return new Table(columns, size, budget);
    }
}
