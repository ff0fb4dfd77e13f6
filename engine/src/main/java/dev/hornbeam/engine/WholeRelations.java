package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Computes predicates whole, and hands over their rows as the engine holds them. */
public final class WholeRelations {
    private WholeRelations() {}

    /** The predicates are mutually recursive, so one run gives them all, unless a rewrite has done away with some. */
    public static Map<Predicate, SetRelation> of(
            CheckedProgram checked, List<Predicate> group, Facts facts, Budget budget) {
        Map<Predicate, SetRelation> found = new HashMap<>();
        for (Predicate wanted : group) {
            if (found.containsKey(wanted)) {
                continue;
            }
            Plan plan = Planner.forWhole(checked, wanted, group, Statistics.of(facts, budget));
            Evaluation evaluation = new Evaluation(
                    plan, new Workspace(List.of(plan), facts, budget).readingSets(), budget, new Work(budget));
            evaluation.prepare();
            found.put(wanted, evaluation.sets(plan.answer()));
            for (Predicate other : group) {
                Adorned whole = new Adorned(other, Binding.allFree(other.arity()));
                if (plan.shared().contains(whole) && evaluation.isComputedWhole(whole)) {
                    found.computeIfAbsent(other, unused -> evaluation.sets(whole));
                }
            }
        }
        return found;
    }
}
