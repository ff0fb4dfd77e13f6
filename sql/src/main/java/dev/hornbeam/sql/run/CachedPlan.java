package dev.hornbeam.sql.run;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.TableVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A plan for a goal, which is made when it is first needed, and again once a table that it reads has changed a lot. */
public final class CachedPlan {
    private record Made(Optional<Plan> plan, Map<String, TableVersion.Extent> tables) {}

    private volatile @Nullable Made made;

    /** The planner may say that there is no such plan, and is then not asked again. */
    public Optional<Plan> on(Snapshot snapshot, Supplier<Optional<Plan>> planner) {
        Made known = made;
        if (known == null || isStale(known, snapshot)) {
            Optional<Plan> plan = planner.get();
            Map<String, TableVersion.Extent> tables = new HashMap<>();
            for (Relation relation : plan.map(made ->
                            Objects.requireNonNullElse(made.fromRules(), made).storedRelations())
                    .orElse(List.of())) {
                String name = relation.tableName();
                TableVersion table = snapshot.tables().get(name);
                if (table != null) {
                    tables.put(name, table.extent());
                }
            }
            known = new Made(plan, tables);
            made = known;
        }
        return known.plan();
    }

    private static boolean isStale(Made known, Snapshot snapshot) {
        for (Map.Entry<String, TableVersion.Extent> table : known.tables().entrySet()) {
            if (requireNonNull(snapshot.tables().get(table.getKey())).extent().isFarFrom(table.getValue())) {
                return true;
            }
        }
        return false;
    }
}
