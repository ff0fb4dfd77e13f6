package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.LaterQueries;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.transform.EmptyInputs;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Answers several queries of a program, one after another, as one evaluation. Each is planned when its turn comes. A whole relation
 * is computed once, is a table to the queries after that, and is dropped when none of them needs it.
 */
public final class QuerySeries {
    private final CheckedProgram checked;
    private final Planner.Options options;
    private final Budget budget;
    private final Workspace workspace;
    private final Deque<Query> unanswered;
    private final Map<Predicate, List<Predicate>> callees = new HashMap<>();

    /** The mutual recursions that some query lists. Solving goals in one first would only add to the work. */
    private final Set<Predicate> listedRecursions = new HashSet<>();

    private Budget forQuery;

    public QuerySeries(
            CheckedProgram written, List<Query> queries, Facts facts, Planner.Options options, Budget budget) {
        this.options = options;
        this.budget = budget;
        this.forQuery = budget.part();
        this.unanswered = new ArrayDeque<>(queries);
        List<Set<Predicate>> groups =
                Components.of(queries.stream().map(Query::predicate).toList(), written.normalised()::callees);
        this.workspace = new Workspace(
                written.relationsReadBy(groups.stream().flatMap(Set::stream).toList()), facts, budget);
        this.checked = written.withRules(EmptyInputs.drop(
                written.normalised(),
                groups,
                table -> requireNonNull(workspace.rows(table)).size() == 0));
        Program program = checked.normalised();
        program.definitions().keySet().forEach(predicate -> callees.put(predicate, program.callees(predicate)));
        Set<Predicate> listed = queries.stream()
                .flatMap(query -> program.aliases(query.predicate()).stream())
                .collect(toSet());
        for (Set<Predicate> group : Components.of(callees.keySet(), callees::get)) {
            if (group.size() > 1 && !Collections.disjoint(group, listed)) {
                listedRecursions.addAll(group);
            }
        }
    }

    /** All rows of some of the user's predicates, or of their helpers, as the engine holds them. */
    public static Map<Predicate, SetRelation> relations(
            CheckedProgram checked, List<Predicate> predicates, Facts facts, Budget budget) {
        List<Query> queries = predicates.stream()
                .map(predicate -> new Query(predicate, List.of(), predicate.userName()))
                .toList();
        QuerySeries series = new QuerySeries(checked, queries, facts, Planner.Options.STANDARD, budget);
        series.workspace.readSets();
        Map<Predicate, SetRelation> found = new HashMap<>();
        predicates.forEach(predicate -> found.put(predicate, series.nextRelation()));
        return found;
    }

    /** The answers of the next query. Those of the one before can no longer be read. */
    public Answers next() {
        Query query = advance();
        Work work = new Work(forQuery);
        SetRelation listed = listedBy(query);
        if (listed != null) {
            work.chose(Work.Choice.RELATIONS_REUSED);
            return Answers.of(query, listed, workspace.coding(), forQuery, work);
        }
        Plan plan = plan(query);
        work.chose(
                Work.Choice.RELATIONS_REUSED,
                plan.storedRelations().stream()
                        .filter(table -> workspace.identify(table.stored()) instanceof Adorned)
                        .count());
        return Answers.of(plan, (any, unused) -> workspace, false, forQuery, work);
    }

    private SetRelation nextRelation() {
        Query query = advance();
        SetRelation listed = listedBy(query);
        int arity = query.predicate().arity();
        return listed != null
                ? listed
                : new Attempts(plan(query), (any, unused) -> workspace, false, forQuery, new Work(forQuery))
                        .run(evaluation -> {
                            Cursor all = evaluation.start(false);
                            return workspace.rows(evaluation.plan.answer()) instanceof SetRelation sets
                                    ? sets
                                    : all.toSets(arity, arity - 1, budget);
                        });
    }

    /** Lets go of all that only the last query needed. */
    private Query advance() {
        forQuery.release();
        forQuery = budget.part();
        Set<Predicate> needed = reachedFrom(unanswered, workspace.completePredicates());
        workspace.keepOnly(predicate -> needed.contains(((Adorned) predicate).of()));
        return unanswered.remove();
    }

    /** The finished relation that a query only lists, if there is one. */
    private @Nullable SetRelation listedBy(Query query) {
        Set<Predicate> finished = workspace.completePredicates();
        return checked.normalised().aliases(query.predicate()).stream()
                .filter(finished::contains)
                .map(listed -> (SetRelation) requireNonNull(workspace.rows(Adorned.whole(listed))))
                .findFirst()
                .orElse(null);
    }

    private Plan plan(Query query) {
        return Planner.among(
                checked, query, options, workspace.completePredicates(), new Later(), workspace.statistics());
    }

    /** The predicates that some queries need, down to the {@code available} ones. */
    private Set<Predicate> reachedFrom(Collection<Query> queries, Set<Predicate> available) {
        Set<Predicate> reached = new HashSet<>();
        Deque<Predicate> unseen = new ArrayDeque<>();
        queries.forEach(query -> unseen.add(query.predicate()));
        while (!unseen.isEmpty()) {
            Predicate next = unseen.remove();
            if (reached.add(next) && !available.contains(next)) {
                unseen.addAll(callees.getOrDefault(next, List.of()));
            }
        }
        return reached;
    }

    private final class Later implements LaterQueries {
        @Override
        public Set<Predicate> wantWhole() {
            return listedRecursions;
        }

        @Override
        public Set<Predicate> read(Set<Predicate> available) {
            return reachedFrom(unanswered, available);
        }
    }
}
