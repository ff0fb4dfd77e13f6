package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Profile;
import java.util.Set;

/** What the planner can learn of the tables. It asks only about those that a decision turns on. */
public interface Statistics {

    /** For a program whose rows are all facts. */
    Statistics NO_TABLES = table -> Profile.ofSize(0);

    Profile of(String table);

    /** Measures the tables themselves. */
    static Statistics of(Facts facts, Budget budget) {
        return table -> requireNonNull(
                        facts.open(Set.of(table), budget).byName().get(table))
                .profile();
    }

    /** These statistics, with one more table. */
    default Statistics with(String extraTable, Profile profile) {
        return with(table -> table.equals(extraTable) ? profile : of(table), kept());
    }

    default KeptRelations kept() {
        return KeptRelations.NONE;
    }

    static Statistics with(Statistics tables, KeptRelations kept) {
        return new Statistics() {
            @Override
            public Profile of(String table) {
                return tables.of(table);
            }

            @Override
            public KeptRelations kept() {
                return kept;
            }
        };
    }
}
