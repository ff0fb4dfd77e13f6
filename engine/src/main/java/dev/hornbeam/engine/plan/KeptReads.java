package dev.hornbeam.engine.plan;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Plans a query so that it reads kept relations in place of their rules. */
final class KeptReads {
    private KeptReads() {}

    /** {@code fromRules} is the plan of the same query without them. */
    static Plan plan(Plan fromRules, Planner.Options options, Statistics statistics) {
        CheckedProgram checked = fromRules.program();
        KeptRelations offered = statistics.kept();
        Program rules = checked.normalised();
        Set<Predicate> kept = new LinkedHashSet<>();
        List<String> notes = new ArrayList<>();
        Components.of(List.of(fromRules.query().predicate()), caller -> {
            if (checked.materialized().contains(caller)) {
                kept.addAll(offered.standingIn(checked, caller));
                notes.add(caller.userName() + " " + String.join("\n  ", offered.describe(checked, caller)));
            }
            return kept.contains(caller) ? List.<Predicate>of() : rules.callees(caller);
        });
        if (kept.isEmpty()) {
            return fromRules.withKept(notes, null);
        }
        return Planner.fromRules(checked.withKept(kept), fromRules.query(), options, sizes(kept, checked, statistics))
                .withKept(notes, fromRules);
    }

    /** The statistics that a plan was made from. */
    static Statistics sizes(Plan plan, Statistics statistics) {
        Plan fromRules = plan.fromRules();
        return fromRules == null
                ? statistics
                : sizes(
                        plan.storedRelations().stream()
                                .map(Relation::kept)
                                .filter(Objects::nonNull)
                                .toList(),
                        fromRules.program(),
                        statistics);
    }

    private static Statistics sizes(Collection<Predicate> kept, CheckedProgram checked, Statistics statistics) {
        Statistics sizes = statistics;
        for (Predicate predicate : kept) {
            sizes = sizes.with(
                    Relation.keptTable(predicate),
                    statistics
                            .kept()
                            .profile(predicate)
                            .orElseGet(() -> Planner.profile(checked, predicate.userName(), statistics)));
        }
        return sizes;
    }
}
