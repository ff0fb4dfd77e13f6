package dev.hornbeam.spark.eval;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.spark.data.Cluster;
import dev.hornbeam.spark.data.Key;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.PartitionedIndex;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.transform.MagicSets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;

/** One run of a plan. A group is given all the calls that a body makes of it at once, and keeps what it has found. */
final class SparkEvaluation {
    /** Answers calls of one group's predicates. */
    interface Solver {
        /** True rows of the predicate, among them all that have one of the keys as their bound arguments. */
        PackedRows solve(Adorned predicate, JavaRDD<String> keys);
    }

    final Cluster cluster;
    final Tuning tuning;
    final Plan plan;
    final Budget budget;
    final Consumer<Round> progress;

    /** Of the rules that can fail in a task. */
    final List<Span> places = new ArrayList<>();

    private final Function<String, PackedRows> tables;
    private final Map<String, Long> counters = new LinkedHashMap<>();
    private final Map<Predicate, Group> groups = new LinkedHashMap<>();
    private final IdentityHashMap<Group, Solver> solvers = new IdentityHashMap<>();
    private final Map<Predicate, PackedRows> wholeRelations = new HashMap<>();
    private final Map<Map.Entry<Predicate, Key>, PartitionedIndex> indexes = new HashMap<>();

    SparkEvaluation(
            Plan plan,
            Function<String, PackedRows> tables,
            Cluster cluster,
            Tuning tuning,
            Budget budget,
            Consumer<Round> progress) {
        this.plan = plan;
        this.tables = tables;
        this.cluster = cluster;
        this.tuning = tuning;
        this.budget = budget;
        this.progress = progress;
        plan.groups().forEach(group -> group.predicates().forEach(predicate -> groups.put(predicate, group)));
    }

    /** Whole relations are finished here, lowest first, so that they last as long as the query and do not nest. */
    PackedRows answers() {
        Map<Predicate, Stage> splitStages = new HashMap<>();
        for (Stage stage : plan.stages()) {
            if (StageInTasks.suits(stage)) {
                stage.predicates().forEach(predicate -> splitStages.put(predicate, stage));
            }
        }
        for (Group group : plan.groups()) {
            Stage stage = splitStages.get(group.predicates().iterator().next());
            if (stage == null) {
                finishCallees(group);
            } else if (stage.last().group().predicates().equals(group.predicates())) {
                StageInTasks.of(stage, this)
                        .ifPresentOrElse(solver -> solvers.put(group, solver), () -> finishStrata(stage));
            }
        }
        return finish(plan.answer());
    }

    /** Runs a stage's groups one after another, as they stood before it was split. */
    private void finishStrata(Stage stage) {
        for (Stage.Stratum stratum : stage.strata()) {
            finishCallees(requireNonNull(
                    groups.get(stratum.group().predicates().iterator().next())));
        }
    }

    void finishCallees(Group group) {
        group.callees().stream().filter(Predicate::isWhole).forEach(this::finish);
    }

    PackedRows finish(Predicate predicate) {
        if (!wholeRelations.containsKey(predicate)) {
            wholeRelations.put(
                    predicate,
                    predicate instanceof Adorned derived
                            ? solve(derived, cluster.context().parallelize(List.of(""), 1))
                            : stored(predicate));
        }
        return whole(predicate);
    }

    PackedRows whole(Predicate predicate) {
        return requireNonNull(wholeRelations.get(predicate));
    }

    PackedRows solve(Adorned predicate, JavaRDD<String> keys) {
        return solvers.computeIfAbsent(requireNonNull(groups.get(predicate)), this::solverFor)
                .solve(predicate, keys);
    }

    PartitionedIndex index(Predicate predicate, Key key) {
        return indexes.computeIfAbsent(
                Map.entry(predicate, key), unused -> new PartitionedIndex(cluster, whole(predicate), key));
    }

    int numberOf(Rule rule) {
        if (!places.contains(rule.origin().span())) {
            places.add(rule.origin().span());
        }
        return places.indexOf(rule.origin().span());
    }

    void count(String counter, long more) {
        counters.merge(counter, more, Long::sum);
    }

    Map<String, Long> counters() {
        return counters;
    }

    private PackedRows stored(Predicate predicate) {
        Relation relation = plan.program().relation(predicate);
        List<String> facts = relation.facts().stream().map(TaggedTexts::pack).toList();
        PackedRows written = new PackedRows(cluster.context().parallelize(facts, 1), facts.size(), null);
        PackedRows table = relation.hasTable() ? tables.apply(relation.tableName()) : null;
        if (table != null && relation.isNumbered()) {

            JavaRDD<String> numbered = table.packed()
                    .zipWithUniqueId()
                    .map(row -> TaggedTexts.concat(row._1(), TaggedTexts.INTEGER + row._2()));
            return new PackedRows(numbered, table.size(), null);
        }
        return table == null
                ? written
                : facts.isEmpty()
                        ? table
                        : new PackedRows(table.packed().union(written.packed()), table.size() + written.size(), null);
    }

    private Solver solverFor(Group group) {
        return switch (group.method()) {
            case SEMI_NAIVE, MAGIC_SETS -> new SparkFixpoint(group, this);
            case GOAL_TERMINATION -> new SparkFixpoint(forGoals(group), this);
            case AGGREGATION -> new SparkAggregation(group.rules(), this);
            case GREATEST_FIXPOINT -> new Refutation(group, this);
            case SETTLING ->
                throw new InputException(
                        Code.NOT_SUPPORTED,
                        group.name() + " is acyclic, and recursion through not or an aggregate does not run on Spark",
                        "use hornbeam run or query");
        };
    }

    /** Goals become rows, so that a round expands all that are open. */
    private Group forGoals(Group group) {
        if (group.rules().definitions().keySet().stream().allMatch(Predicate::isWhole)) {
            return group.with(Group.Method.SEMI_NAIVE, group.reason());
        }
        return group.with(Group.Method.MAGIC_SETS, group.reason())
                .with(TailCalls.apply(group.rules()).orElseGet(() -> MagicSets.apply(group.rules())));
    }
}
