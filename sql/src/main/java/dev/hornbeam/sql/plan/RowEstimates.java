package dev.hornbeam.sql.plan;

import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.storage.schema.Constraint;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Guesses how many rows relations have, from the statistics of tables and rules. */
final class RowEstimates {
    /** How many rows one seed of a recursion leads to, and one call of a function that returns a set. */
    private static final double GROWTH = 100;

    /** A round starts from few rows, as a rule, and is best run from them. */
    private static final double WORKING_ROWS = 2;

    private static final double SET_SIZE = 10;

    private final Planning planning;
    private final Statistics statistics;
    private final IdentityHashMap<Rel, Double> known = new IdentityHashMap<>();
    private final Map<String, Profile> profiles = new HashMap<>();

    /** For the variables that hold a {@link KeySet}. */
    final Map<Expr, Double> setSizes = new HashMap<>();

    /** The tables whose sizes a plan rests on. */
    final Set<String> tables = new HashSet<>();

    RowEstimates(Planning planning) {
        this.planning = planning;
        this.statistics = planning.rules.statistics(planning.snapshot, planning.budget);
    }

    double rows(Rel relation) {
        Double rows = known.get(relation);
        if (rows == null) {
            rows = Math.max(1, guess(relation));
            known.put(relation, rows);
        }
        return rows;
    }

    private double guess(Rel relation) {
        if (relation instanceof Rel.Table table) {
            tables.add(table.layout().definition().name());
            return (double)
                    planning.snapshot.table(table.layout().definition().name()).rowCount();
        } else if (relation instanceof Rel.Derived) {
            return profile(relation).rows();
        } else if (relation instanceof Rel.Reference reference) {
            return rows(reference.common().query.rows());
        } else if (relation instanceof Rel.Recursive rounds) {
            return GROWTH
                    * rounds.recursion().members().stream()
                            .flatMap(member -> member.seeds().stream())
                            .mapToDouble(seed -> rows(seed.rows()))
                            .sum();
        } else if (relation instanceof Rel.Working) {
            return WORKING_ROWS;
        } else if (relation instanceof Rel.Values values) {
            return values.rows().size();
        } else if (relation instanceof Rel.Generate) {
            return GROWTH;
        } else if (relation instanceof Rel.SetOperation set) {
            return set.inputs().stream()
                    .limit(set.kind() == Rel.SetOperation.Kind.UNION ? Long.MAX_VALUE : 1)
                    .mapToDouble(this::rows)
                    .sum();
        } else if (relation instanceof Rel.Grouping grouping) {
            return grouping.keys().isEmpty() ? 1 : rows(grouping.input()) / 4;
        } else if (relation instanceof Rel.Limit limit) {
            return Math.min(
                    rows(limit.input()),
                    limit.count() instanceof Expr.Constant constant
                            ? (constant.value() instanceof Long count ? (double) count : Double.MAX_VALUE)
                            : GROWTH);
        } else if (relation instanceof Rel.Sort || relation instanceof Rel.Window || relation instanceof Rel.Distinct) {
            return rows(relation.inputs().get(0));
        }
        QueryBlock block = new QueryBlock(relation, planning.references);
        return block.leaves.size() == 1 && block.leaves.get(0).relation().equals(relation)
                ? rows(relation.inputs().get(0))
                : new LeafOrder(block, planning).rows();
    }

    private Profile profile(Rel source) {
        if (source instanceof Rel.Derived derived) {
            return profiles.computeIfAbsent(derived.predicate(), name -> {
                tables.addAll(planning.snapshot.tables().keySet());
                return Planner.profile(planning.rules.checked(), name, statistics);
            });
        }
        return statistics.of(((Rel.Table) source).layout().definition().name());
    }

    /** The rows of a leaf that meet the conditions, when all that they read from elsewhere is known. */
    double matching(Rel leaf, List<Expr> conditions) {
        BitSet own = Slots.filled(leaf);
        if (leaf instanceof Rel.Table || leaf instanceof Rel.Derived) {
            List<Keys> keys = keys(conditions, leaf);
            double rows = keys.stream().mapToDouble(each -> found(leaf, each)).reduce(rows(leaf), Math::min);
            return rows
                    * Math.pow(0.5, (double) conditions.stream()
                            .filter(test -> keys(List.of(test), leaf).isEmpty())
                            .count());
        }
        double rows = rows(leaf);
        for (Expr test : conditions) {
            rows = Keys.Equality.of(test, own).isPresent()
                    ? Math.pow(rows, 0.25)
                    : Exprs.isCall(test, "in")
                            ? Math.min(rows, setSize(test.arguments().get(0)) * Math.pow(rows, 0.25))
                            : rows / 2;
        }
        return rows;
    }

    List<Keys> keys(List<Expr> conditions, Rel source) {
        return Keys.of(conditions, Pushdown.keyable(source), source, this::setSize);
    }

    /** The rows of a table or a derived relation that have one of the keys. */
    double found(Rel source, Keys keys) {
        int[] columns = keys.positionsIn(source.columns()).stream()
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        boolean unique = source instanceof Rel.Table table
                && table.layout().definition().constraints(Constraint.Key.class).stream()
                        .anyMatch(
                                key -> Arrays.stream(table.layout().definition().positions(key.columns()))
                                        .allMatch(column -> Arrays.binarySearch(columns, column) >= 0));
        return keys.size() * (unique ? 1 : rows(source) / profile(source).distinct(columns));
    }

    private double setSize(Expr set) {
        return set instanceof Expr.Constant constant && constant.value() instanceof KeySet keys
                ? keys.rows().size()
                : setSizes.getOrDefault(set, SET_SIZE);
    }
}
