package dev.hornbeam.engine.plan;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.order.Modes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How one query will be answered. The joins of a stage are planned only when it runs.
 *
 * @param groups each after those that it calls, with their rules as they stand before any is split by key
 * @param stages how those groups run that go bottom-up
 * @param procedures how those run that are solved as goals
 * @param walk the same goals, if they are one search of a graph
 * @param answer the predicate whose rows are the answers
 * @param storedRelations those whose rows the query can reach
 * @param shared whole relations that later queries read
 * @param narrowed whole relations that lack the rows which their one caller would refuse
 * @param alternatives what to do if the estimates behind it turn out wrong
 * @param keptNotes how each relation that the query reaches and that is declared kept is looked after
 * @param fromRules if this plan reads kept relations, the one for when they are not there
 */
public record Plan(
        CheckedProgram program,
        Query query,
        List<Group> groups,
        List<Stage> stages,
        Map<Predicate, ProcedurePlan> procedures,
        @Nullable WalkPlan walk,
        Adorned answer,
        Modes modes,
        List<Relation> storedRelations,
        Set<Predicate> shared,
        Set<Predicate> narrowed,
        Alternatives alternatives,
        List<String> keptNotes,
        @Nullable Plan fromRules) {

    Plan withKept(List<String> notes, @Nullable Plan withoutThem) {
        return new Plan(
                program,
                query,
                groups,
                stages,
                procedures,
                walk,
                answer,
                modes,
                storedRelations,
                shared,
                narrowed,
                alternatives,
                notes,
                withoutThem);
    }

    /** Whether the engine for whole relations gives the answers. */
    public boolean answersFromStage() {
        return groups.get(groups.size() - 1).isWhole();
    }
}
