package dev.hornbeam.spark.eval;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.spark.data.GrowingSet;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.transform.MagicSets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Evaluates a coinductive group. The literals outside the group make each rule ground, so rounds first find the instances that
 * the calls lead to. All their heads are assumed to hold, and each further round keeps those whose premises still do.
 */
final class Refutation implements SparkEvaluation.Solver {
    /** The instances of a rule, as a relation over the variables of its head and premises. */
    private record Instances(Rule rule, Atom atom, List<Literal> premises) {}

    private final Group group;
    private final SparkEvaluation evaluation;
    private final List<Instances> instances = new ArrayList<>();
    private final SparkFixpoint grounding;
    private Map<Predicate, GrowingSet> holding;
    private long instancesDecided;

    Refutation(Group group, SparkEvaluation evaluation) {
        this.group = group;
        this.evaluation = evaluation;
        List<Rule> rules = new ArrayList<>();
        group.rules().rules().forEach(rule -> ground(rule, rules));
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Predicate member : group.rules().definitions().keySet()) {
            definitions.put(member, List.of());
            definitions.put(MagicSets.wanted((Adorned) member), List.of());
        }
        definitions.putAll(Program.byHead(rules));
        this.grounding = new SparkFixpoint(
                group.with(Group.Method.MAGIC_SETS, group.reason())
                        .with(new Program(definitions, Set.of(), group.rules().goals())),
                evaluation);
        this.holding = emptyRelations();
    }

    private void ground(Rule rule, List<Rule> into) {
        List<Literal> premises = rule.body().stream()
                .filter(literal -> literal instanceof Atom atom && group.rules().defines(atom.predicate()))
                .toList();
        Set<Variable> variables = rule.head().variables();
        premises.forEach(premise -> premise.addVariables(variables));
        Atom instance = new Atom(
                new Helper(rule.predicate(), Role.PREFIX, instances.size(), variables.size()), List.copyOf(variables));
        instances.add(new Instances(rule, instance, premises));
        into.add(new Rule(
                instance,
                Stream.concat(
                                Stream.of(MagicSets.wanted(rule.head())),
                                rule.body().stream().filter(literal -> !premises.contains(literal)))
                        .toList(),
                rule.origin()));
        premises.forEach(
                premise -> into.add(new Rule(MagicSets.wanted((Atom) premise), List.of(instance), rule.origin())));
    }

    @Override
    public PackedRows solve(Adorned predicate, JavaRDD<String> keys) {
        long found = evaluation.cluster.scoped(() -> {
            grounding.solve(predicate, keys);
            return instances.stream()
                    .mapToLong(each -> grounding.rows(each.atom().predicate()).size())
                    .sum();
        });
        if (found > instancesDecided) {
            instancesDecided = found;
            long before = keepSupported(true);
            for (long after = keepSupported(false); after < before; after = keepSupported(false)) {
                before = after;
            }
        }
        return held(predicate).all();
    }

    /** Returns how many atoms are left. */
    private long keepSupported(boolean assumingPremises) {
        Map<Predicate, GrowingSet> kept = emptyRelations();
        kept.forEach((predicate, relation) -> evaluation.cluster.scoped(() -> {
            List<JavaRDD<String>> heads = instances.stream()
                    .filter(each -> each.rule().predicate().equals(predicate))
                    .flatMap(each -> heads(each, assumingPremises).stream())
                    .toList();
            return !heads.isEmpty() && relation.add(evaluation.cluster.union(heads));
        }));
        holding.values().forEach(GrowingSet::release);
        holding = kept;
        evaluation.count("rounds", 1);
        return kept.values().stream().mapToLong(GrowingSet::size).sum();
    }

    private Optional<JavaRDD<String>> heads(Instances each, boolean assumingPremises) {
        Solutions solutions =
                new Solutions(each.rule(), evaluation, premise -> held(premise).all());
        solutions.join(each.atom().arguments(), grounding.rows(each.atom().predicate()));
        Atom head = each.rule().head();
        return solutions.solve(assumingPremises ? List.of() : each.premises(), head.variables())
                ? Optional.of(solutions.packed(head.arguments()))
                : Optional.empty();
    }

    private GrowingSet held(Predicate predicate) {
        return requireNonNull(holding.get(predicate));
    }

    private Map<Predicate, GrowingSet> emptyRelations() {
        Map<Predicate, GrowingSet> relations = new LinkedHashMap<>();
        group.rules()
                .definitions()
                .keySet()
                .forEach(member -> relations.put(member, new GrowingSet(evaluation.cluster, member.arity())));
        return relations;
    }
}
