package dev.hornbeam.spark.eval;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.spark.data.GrowingSet;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.spark.data.TaggedTexts;
import dev.hornbeam.transform.MagicSets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Evaluates a predicate that groups the rows of another, for the groups that its calls name. */
final class SparkAggregation implements SparkEvaluation.Solver {
    private final Program group;
    private final SparkEvaluation evaluation;
    private final Map<Predicate, GrowingSet> relations = new HashMap<>();

    SparkAggregation(Program group, SparkEvaluation evaluation) {
        this.group = group;
        this.evaluation = evaluation;
    }

    @Override
    public PackedRows solve(Adorned predicate, JavaRDD<String> keys) {
        GrowingSet asked = relation(MagicSets.wanted(predicate));
        GrowingSet totals = relation(predicate);
        if (asked.add(keys)) {
            evaluation.cluster.scoped(
                    () -> totals.add(totals(group.rulesOf(predicate).get(0), predicate.binding(), asked.newest())));
        }
        return totals.all();
    }

    private GrowingSet relation(Predicate predicate) {
        return relations.computeIfAbsent(predicate, unused -> new GrowingSet(evaluation.cluster, predicate.arity()));
    }

    private JavaRDD<String> totals(Rule rule, Binding binding, PackedRows keys) {
        List<Term> head = rule.head().arguments();
        List<Term> grouping = IntStream.range(0, head.size())
                .filter(i -> !rule.aggregates().containsKey(i) && head.get(i) instanceof Variable)
                .mapToObj(head::get)
                .distinct()
                .toList();
        Solutions solutions = new Solutions(rule, evaluation, predicate -> null);
        if (!binding.boundVariables(rule.head()).isEmpty()) {
            solutions.join(binding.boundArguments(rule.head()), keys);
        }
        Set<Variable> all = new HashSet<>(rule.occurrences());
        Dataset<Row> rows = solutions.solve(rule.body(), all)
                ? solutions.frame()
                : evaluation
                        .cluster
                        .session()
                        .createDataFrame(
                                List.<Row>of(),
                                PackedRows.schema(
                                        all.stream().map(solutions::name).toList()));
        Column[] aggregates = rule.aggregates().entrySet().stream()
                .map(each -> aggregate(each.getValue(), solutions.cell(head.get(each.getKey())), rule)
                        .as("a" + each.getKey()))
                .toArray(Column[]::new);
        Dataset<Row> totals = rows.groupBy(
                        grouping.stream().map(solutions::cell).toArray(Column[]::new))
                .agg(functions.count("*").as("rows"), aggregates);
        return Solutions.packed(
                rule.aggregates().values().stream().allMatch(Aggregate::startsAtZero)
                        ? totals
                        : totals.where(functions.col("rows").gt(0)),
                IntStream.range(0, head.size())
                        .mapToObj(i ->
                                rule.aggregates().containsKey(i) ? functions.col("a" + i) : solutions.cell(head.get(i)))
                        .toList());
    }

    private Column aggregate(Aggregate aggregate, Column cell, Rule rule) {
        Column present = functions.when(cell.notEqual(TaggedTexts.NULL), cell);
        if (aggregate == Aggregate.COUNT || aggregate == Aggregate.COUNT_DISTINCT) {
            Column count = aggregate == Aggregate.COUNT ? functions.count(present) : functions.count_distinct(present);
            return functions.concat(functions.lit(TaggedTexts.INTEGER), count.cast(DataTypes.StringType));
        }
        return functions
                .udaf(new ExactAggregator(aggregate, evaluation.numberOf(rule)), Encoders.STRING())
                .apply(cell);
    }
}
