package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Computes predicates whole, and hands over their rows as the engine holds them. */
public final class WholeRelations {
    private WholeRelations() {}

    public static Map<Predicate, SetRelation> of(
            CheckedProgram checked, List<Predicate> group, Facts facts, Budget budget) {
        Set<Relation> tables = new LinkedHashSet<>();
        for (Set<Predicate> members : Components.of(group, checked.normalised()::callees)) {
            tables.addAll(checked.relationsReadBy(members));
        }
        return of(
                checked,
                group,
                new Workspace(tables, facts, budget).readingSets(),
                Planner.Options.STANDARD,
                budget,
                new Work(budget));
    }

    /** One run gives them all, unless a rewrite has done away with some. */
    static Map<Predicate, SetRelation> of(
            CheckedProgram checked,
            List<Predicate> group,
            Workspace workspace,
            Planner.Options options,
            Budget budget,
            Work work) {
        Map<Predicate, SetRelation> found = new HashMap<>();
        // The highest first, since it needs the others.
        List<Predicate> wanted = Components.of(group, checked.normalised()::callees).stream()
                .flatMap(Set::stream)
                .filter(group::contains)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.reverse(wanted);
        for (Predicate next : wanted) {
            if (found.containsKey(next)) {
                continue;
            }
            Plan plan = Planner.forWhole(checked, next, group, options, workspace.statistics());
            Evaluation evaluation = new Evaluation(plan, workspace, budget, work);
            evaluation.prepare();
            found.put(next, evaluation.sets(plan.answer()));
            for (Predicate other : group) {
                Adorned whole = new Adorned(other, Binding.allFree(other.arity()));
                if (plan.shared().contains(whole) && evaluation.isComputedWhole(whole)) {
                    found.computeIfAbsent(other, unused -> evaluation.sets(whole));
                }
            }
        }
        workspace.forgetShared();
        return found;
    }
}
