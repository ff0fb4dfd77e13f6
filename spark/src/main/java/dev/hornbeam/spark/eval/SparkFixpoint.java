package dev.hornbeam.spark.eval;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.bottomup.Fixpoint;
import dev.hornbeam.engine.plan.BodySearch;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.spark.data.GrowingSet;
import dev.hornbeam.spark.data.Key;
import dev.hornbeam.spark.data.PackedRows;
import dev.hornbeam.transform.MagicSets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/** Semi-naive evaluation of one group. Where it has magic sets, each call adds seeds and the rounds go on from where they were. */
final class SparkFixpoint implements SparkEvaluation.Solver {
    private final Group group;
    private final SparkEvaluation evaluation;
    private final Map<Predicate, GrowingSet> relations = new LinkedHashMap<>();
    private boolean started;

    SparkFixpoint(Group group, SparkEvaluation evaluation) {
        this.group = group;
        this.evaluation = evaluation;
        group.rules()
                .definitions()
                .forEach((predicate, rules) -> relations.put(
                        predicate,
                        new GrowingSet(
                                evaluation.cluster,
                                placement(predicate),
                                rules.stream()
                                        .limit(1)
                                        .flatMap(rule -> rule.aggregates().entrySet().stream())
                                        .map(kept -> new GrowingSet.Best(kept.getKey(), kept.getValue()))
                                        .findFirst()
                                        .orElse(null))));
    }

    /** Goals lie in the partition of the facts that they will match. */
    private Key placement(Predicate predicate) {
        return group.rules().rules().stream()
                .filter(rule -> predicate instanceof Helper helper
                        && helper.role() == Role.GOAL
                        && rule.leadingAtom().orElseThrow().predicate().equals(predicate))
                .flatMap(rule -> IndexJoin.atStartOf(rule.body(), group.rules()).stream())
                .map(IndexJoin::probeKey)
                .findFirst()
                .orElse(Key.allOf(predicate.arity()));
    }

    @Override
    public PackedRows solve(Adorned predicate, JavaRDD<String> keys) {
        if (!started) {
            started = true;
            run(round(rule -> group.rules().callsIn(rule).isEmpty() ? List.of(-1) : List.of()));
        }
        GrowingSet wanted = relations.get(MagicSets.wanted(predicate));
        if (wanted != null && wanted.add(keys)) {
            run(Set.of(MagicSets.wanted(predicate)));
        }
        return rows(predicate);
    }

    PackedRows rows(Predicate predicate) {
        return relation(predicate).all();
    }

    private void run(Set<Predicate> seeded) {
        long limit = group.inventsValues() ? evaluation.budget.limits().rounds() : Long.MAX_VALUE;
        Set<Predicate> read = group.rules().rules().stream()
                .flatMap(rule -> rule.atoms().stream())
                .map(Atom::predicate)
                .collect(Collectors.toSet());
        Set<Predicate> grown = seeded;
        for (long number = 1; !Collections.disjoint(grown, read); number++) {
            if (number > limit) {
                throw Fixpoint.tooManyRounds(group, limit);
            }
            Duration start = evaluation.budget.elapsed();
            Set<Predicate> changed = grown;
            grown = round(rule -> IntStream.range(0, rule.body().size())
                    .filter(i -> rule.body().get(i) instanceof Atom atom && changed.contains(atom.predicate()))
                    .boxed()
                    .toList());
            Set<Predicate> added = grown;
            long rows = evaluation.cluster.scoped(() -> added.stream()
                    .mapToLong(predicate -> relation(predicate).newest().size())
                    .sum());
            evaluation.count("rounds", 1);
            evaluation.progress.accept(new Round(
                    group.name(), number, rows, evaluation.budget.elapsed().minus(start)));
        }
    }

    /** Runs each rule once for each position whose atom has new rows, or -1 for none. Returns the predicates that grew. */
    private Set<Predicate> round(Function<Rule, List<Integer>> deltaPositions) {
        return evaluation.cluster.scoped(() -> {
            // All joins are set up before any row is added, so each sees the relations as the round found them.
            Map<Predicate, List<JavaRDD<String>>> candidates = new LinkedHashMap<>();
            for (Rule rule : group.rules().rules()) {
                for (int position : deltaPositions.apply(rule)) {
                    derive(rule, position)
                            .ifPresent(rows -> candidates
                                    .computeIfAbsent(rule.predicate(), unused -> new ArrayList<>())
                                    .add(rows));
                }
            }
            candidates
                    .entrySet()
                    .removeIf(entry -> !relation(entry.getKey()).add(evaluation.cluster.union(entry.getValue())));
            return candidates.keySet();
        });
    }

    private Optional<JavaRDD<String>> derive(Rule rule, int deltaPosition) {
        List<Literal> body = BodySearch.order(
                group,
                rule,
                deltaPosition,
                evaluation.plan.modes(),
                predicate -> relations.containsKey(predicate)
                        ? relation(predicate).size()
                        : evaluation.whole(predicate).size());
        Solutions solutions =
                new Solutions(rule, evaluation, predicate -> relations.containsKey(predicate) ? rows(predicate) : null);
        int done = 0;
        if (deltaPosition >= 0) {
            Atom delta = (Atom) body.get(done++);
            PackedRows newest = relation(delta.predicate()).newest();
            IndexJoin lookup = IndexJoin.atStartOf(body, group.rules())
                    .filter(found -> found.pays(newest, evaluation))
                    .orElse(null);
            if (lookup == null) {
                solutions.join(delta.arguments(), newest);
            } else {
                lookup.start(solutions, newest, evaluation);
                body = new ArrayList<>(body);
                body.remove(lookup.facts());
            }
        }
        return solutions.solve(body.subList(done, body.size()), rule.head().variables())
                ? Optional.of(solutions.packed(rule.head().arguments()))
                : Optional.empty();
    }

    private GrowingSet relation(Predicate predicate) {
        return requireNonNull(relations.get(predicate));
    }
}
