package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.language.check.Monotonicity;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Aggregate;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Notices a negative cycle as Bellman and Ford do: with no new key, values settle in as many rounds as there are keys. */
final class CycleWatch {
    /** So few rounds are not worth the analysis of the rules. */
    private static final int FEW_ROUNDS = 64;

    private final Group group;
    private final Relations relations;
    private @Nullable List<GrowingRelation> watched;
    private long keysBefore;
    private long roundOfLastKey;

    CycleWatch(Group group, Relations relations) {
        this.group = group;
        this.relations = relations;
    }

    /** The rounds of each run are counted from 1. */
    void check(long round) {
        if (round < FEW_ROUNDS) {
            return;
        }
        watched = watched == null ? relationsToWatch() : watched;
        long keys = 0;
        for (GrowingRelation relation : watched) {
            keys += relation instanceof BestRelation ? relation.keyCount() : relation.rows.size();
        }
        if (keys != keysBefore || round == FEW_ROUNDS) {
            keysBefore = keys;
            roundOfLastKey = round;
        } else if (!watched.isEmpty()
                && round - roundOfLastKey > (keys + 2) * group.predicates().size()) {
            Rule rule = group.rules().rules().stream()
                    .filter(each ->
                            each.keepsBest() && !group.rules().callsIn(each).isEmpty())
                    .findFirst()
                    .orElseThrow();
            boolean isMin = rule.aggregates().containsValue(Aggregate.MIN);
            throw new LimitException(
                    Code.ROUND_LIMIT,
                    rule.origin().span(),
                    "the data has a " + (isMin ? "negative" : "positive") + " cycle, so the " + (isMin ? "min" : "max")
                            + " in " + group.name() + " never stops improving",
                    "take the cycle out of the data; :- acyclic names the facts on a cycle");
        }
    }

    private List<GrowingRelation> relationsToWatch() {
        List<Rule> rules = group.rules().rules();
        Optional<Set<Predicate>> steady = rules.stream()
                        .anyMatch(each ->
                                each.keepsBest() && !group.rules().callsIn(each).isEmpty())
                ? Monotonicity.steadyIfOnlyShifting(rules)
                : Optional.empty();
        return group.predicates().stream()
                .filter(member -> steady.isPresent()
                        && (steady.get().contains(member) || relations.own(member) instanceof BestRelation))
                .map(relations::own)
                .toList();
    }
}
