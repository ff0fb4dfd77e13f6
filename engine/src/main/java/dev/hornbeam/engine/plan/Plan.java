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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How one query will be answered.
 *
 * @param groups each after those that it calls, with their rules as they stand before any is split by key
 * @param stages how those groups run that go bottom-up
 * @param procedures how those run that are solved as goals
 * @param walk the same goals, if they are one search of a graph
 * @param answer the predicate whose rows are the answers
 * @param storedRelations those whose rows the query can reach
 * @param shared whole relations that other queries need too
 * @param rivals other ways to answer, in case the estimates behind this one are wrong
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
        List<Rival> rivals,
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
                rivals,
                notes,
                withoutThem);
    }

    /** A plan that passes bindings always, or only where it must. It is made when it is first needed. */
    public static final class Rival {
        private final Passing passing;
        private final boolean mayAvoidAnError;
        private final Function<Statistics, Plan> planner;
        private @Nullable Plan plan;

        Rival(Passing passing, boolean mayAvoidAnError, Function<Statistics, Plan> planner) {
            this.passing = passing;
            this.mayAvoidAnError = mayAvoidAnError;
            this.planner = planner;
        }

        public Passing passing() {
            return passing;
        }

        /** Whether the first plan computes with values that nobody asked about, and so may fail where this one would not. */
        public boolean mayAvoidAnError() {
            return mayAvoidAnError;
        }

        public synchronized Plan plan(Statistics statistics) {
            if (plan == null) {
                plan = planner.apply(statistics);
            }
            return plan;
        }
    }
}
