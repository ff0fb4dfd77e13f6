package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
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
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tables that some queries read, in one coding, and the whole relations that they keep for one another. */
public final class Workspace {
    private final Coding coding;
    private final Map<String, Rows> tables;
    private final Map<Predicate, Extension> stored = new HashMap<>();
    private final Map<String, SetRelation> held = new HashMap<>();
    private final Map<Predicate, SetRelation> shared = new HashMap<>();

    /** The plans are of one program. {@code budget} pays for opening the tables. */
    public Workspace(List<Plan> plans, Facts facts, Budget budget) {
        this(relationsOf(plans), facts, budget);
    }

    private static Iterable<Relation> relationsOf(List<Plan> plans) {
        List<Relation> relations = new ArrayList<>();
        plans.forEach(plan -> relations.addAll(plan.storedRelations()));
        return relations;
    }

    Workspace(Iterable<Relation> relations, Facts facts, Budget budget) {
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

    /** Lets later plans read the rows as a table. */
    void hold(Relation table, SetRelation rows) {
        stored.put(table.stored(), rows);
        held.put(table.tableName(), rows);
    }

    void drop(Relation table) {
        stored.remove(table.stored());
        held.remove(table.tableName());
    }

    void forgetShared() {
        shared.clear();
    }

    /** Reads each table in its set form where it already has one. That suits a plan that scans whole tables. */
    Workspace readingSets() {
        stored.replaceAll((predicate, table) ->
                Objects.<Extension>requireNonNullElse(table.rows().sets(), table));
        return this;
    }

    Coding coding() {
        return coding;
    }

    Statistics statistics() {
        return table -> {
            SetRelation rows = held.get(table);
            return rows == null
                    ? requireNonNull(tables.get(table)).profile()
                    : rows.profile()
                            .withRows((double) rows.size())
                            .inSetsOf(rows.primary().setColumn());
        };
    }

    Extension stored(Predicate predicate) {
        return requireNonNull(stored.get(predicate));
    }

    long rowsReadBy(Plan plan) {
        long rows = 0;
        for (Relation relation : plan.storedRelations()) {
            rows += stored(relation.stored()).size();
        }
        return rows;
    }

    @Nullable
    SetRelation shared(Predicate predicate) {
        return shared.get(predicate);
    }

    void share(Predicate predicate, SetRelation rows) {
        shared.put(predicate, rows);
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
