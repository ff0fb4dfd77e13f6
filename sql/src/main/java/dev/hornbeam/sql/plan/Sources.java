package dev.hornbeam.sql.plan;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.run.KeyValues;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.run.RuleGoal;
import dev.hornbeam.sql.run.RuleScan;
import dev.hornbeam.sql.run.TableScan;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Plans the reading of tables and of rules, with the keys that conditions give them. */
final class Sources {
    private final Planning planning;
    private final IdentityHashMap<Recursion, Optional<HornTranslation>> translations = new IdentityHashMap<>();

    Sources(Planning planning) {
        this.planning = planning;
    }

    /** Adds to {@code met} the conditions that the index sees to. */
    Operator table(Rel.Table table, List<Expr> conditions, Demand demand, List<Expr> met) {
        List<Keys> candidates = planning.estimates.keys(conditions, table);
        Optional<Keys> keys = candidates.size() < 2
                ? candidates.stream().findFirst()
                : candidates.stream().min(Comparator.comparingDouble(each -> planning.estimates.found(table, each)));
        planning.explainer.note(() -> "table " + table.layout().definition().name()
                + describe(keys.stream().toList()));
        for (Expr test : conditions) {
            if (Exprs.isCall(test, "=")
                    && keys.isPresent()
                    && planning.estimates.keys(List.of(test), table).stream()
                            .anyMatch(own -> keys.get().size() == 1 && isPart(own, keys.get()))) {
                met.add(test);
            }
        }
        return new TableScan(
                table, demand.needed(), keys.map(each -> values(each, table)).orElse(null));
    }

    private static boolean isPart(Keys equality, Keys all) {
        int position = all.columns().indexOf(equality.columns().get(0));
        return position >= 0
                && all.isOneKey()
                && all.set()
                        .arguments()
                        .get(position)
                        .equals(equality.set().arguments().get(0));
    }

    /** Whether a condition wants a null in a column that is known to have none. */
    static boolean asksForMissingNull(Rel source, List<Expr> conditions) {
        List<Column> declared = source instanceof Rel.Derived derived
                ? derived.declared()
                : source instanceof Rel.Table table ? table.layout().columns() : List.of();
        return conditions.stream()
                .filter(test -> Exprs.isCall(test, "is null"))
                .flatMap(test -> Keys.column(test.arguments().get(0)).stream())
                .mapToInt(source.columns()::indexOf)
                .anyMatch(column -> column >= 0
                        && column < declared.size()
                        && !declared.get(column).nullable());
    }

    boolean asksRules(Rel relation) {
        return relation instanceof Rel.Derived || translation(relation).isPresent();
    }

    /** Rules give no row of such a recursion until they have found all, so a reader that may stop is better served by rounds. */
    boolean mayNeverEnd(Rel relation) {
        return relation instanceof Rel.Recursive recursive
                && recursive.recursion().linear()
                && translation(relation).orElseThrow().makesValues();
    }

    private Optional<HornTranslation> translation(Rel relation) {
        if (!(relation instanceof Rel.Recursive recursive)
                || recursive.recursion().keepsDuplicates()) {
            return Optional.empty();
        }
        Optional<HornTranslation> known = translations.get(recursive.recursion());
        if (known == null) {
            known = HornTranslation.of(recursive.recursion(), planning);
            translations.put(recursive.recursion(), known);
        }
        return known;
    }

    Operator rules(Rel source, List<Expr> conditions, Demand demand) {
        List<Keys> keys = planning.estimates.keys(conditions, source);
        RuleGoal goal = source instanceof Rel.Derived derived
                ? RuleGoal.of(planning.rules, derived.predicate(), derived.declared())
                : translation(source).orElseThrow().goal(((Rel.Recursive) source).member());
        return planning.explainer.under(() -> "rules of " + goal.predicate() + describe(keys), () -> {
            List<RuleGoal.KeyTable> form = keys.stream()
                    .map(each ->
                            RuleGoal.KeyTable.of(each.positionsIn(source.columns()), (int) Math.min(1e6, each.size())))
                    .toList();
            planning.explainer.detail((snapshot, budget) -> goal.explain(form, snapshot, budget));
            Map<String, RuleScan.Input> inputs = new HashMap<>();
            translation(source)
                    .ifPresent(rules -> rules.inputs()
                            .forEach((name, query) -> inputs.put(
                                    name,
                                    new RuleScan.Input(
                                            planning.explainer.under(
                                                    () -> name.replace('\t', ' ') + ":",
                                                    () -> planning.relations.plan(
                                                            query.rows(),
                                                            demand.only(query.columns())
                                                                    .stopping(false))),
                                            query.columns()))));
            return new RuleScan(
                    goal,
                    keys.stream().map(each -> values(each, source)).toList(),
                    inputs,
                    source.columns(),
                    demand.needed());
        });
    }

    private KeyValues values(Keys keys, Rel source) {
        return new KeyValues(
                keys.positionsIn(source.columns()),
                keys.columns().stream().map(column -> column.type().known()).toList(),
                List.of(planning.compileAll(keys.isOneKey() ? keys.set().arguments() : List.of(keys.set()), 1)),
                keys.isOneKey());
    }

    private static String describe(List<Keys> keys) {
        return keys.isEmpty()
                ? ""
                : ", bound: " + keys.stream().map(Keys::description).collect(joining(", "));
    }
}
