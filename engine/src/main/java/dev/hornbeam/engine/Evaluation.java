package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.acyclic.Settling;
import dev.hornbeam.engine.bottomup.Aggregation;
import dev.hornbeam.engine.bottomup.GreatestFixpoint;
import dev.hornbeam.engine.bottomup.MagicSolver;
import dev.hornbeam.engine.bottomup.StageSolver;
import dev.hornbeam.engine.goal.GoalSolver;
import dev.hornbeam.engine.goal.Walk;
import dev.hornbeam.engine.graph.GraphSolvers;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Group.Method;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One run of a plan. It gives each group to its evaluator, and lets the evaluators call down to one another. */
final class Evaluation implements Context {
    /** Calls to lower groups go on in another thread when they have used about this many frames of one's stack. */
    private static final int FRAMES_PER_THREAD = 1200;

    private static final int FRAMES_OF_A_RELATION = 24;

    private final Plan plan;
    private final Workspace workspace;
    private final Budget budget;
    private final Work work;
    private final Map<Predicate, Extension> wholeRelations = new HashMap<>();
    private final Map<Predicate, Solver> solvers = new HashMap<>();

    /** By the place of their group in the plan. Each is made when it is first called. */
    private final Map<Integer, GoalSolver> goalSolvers = new HashMap<>();

    /** For the relations that a shortcut computes, the form in which later joins expect them. */
    private final Map<Predicate, Integer> setColumnsOfGraphs = new HashMap<>();

    private int framesInUse;

    Evaluation(Plan plan, Workspace workspace, Budget budget, Work work) {
        this.plan = plan;
        this.workspace = workspace;
        this.budget = budget;
        this.work = work;
    }

    /** Does the work that must come before the first answer. Unless it {@code mayStream}, that is all the work of a last stage. */
    Cursor start(boolean mayStream) {
        Optional<Cursor> walk = plan.walk() == null ? Optional.empty() : Walk.of(plan.walk(), this);
        if (walk.isPresent()) {
            return walk.get();
        }
        prepare();
        Adorned answer = plan.answer();
        if (wholeRelations.containsKey(answer)
                || (answersFromStage() && (!mayStream || plan.shared().contains(answer)))) {
            return Cursor.of((SetRelation) extension(answer));
        }
        return solver(answer).solve(answer, new int[0]);
    }

    /** Finds all the answers before it returns. */
    Cursor finish() {
        Cursor answers = start(false);
        if (answersFromStage()) {
            return answers;
        }
        int[] row = new int[plan.answer().arity()];
        IntList rows = new IntList(budget);
        long count = 0;
        for (; answers.next(row); count++) {
            rows.addAll(row, row.length);
        }
        long all = count;
        return new Cursor() {
            private int read;

            @Override
            public boolean next(int[] into) {
                if (read == all) {
                    return false;
                }
                System.arraycopy(rows.array(), read++ * into.length, into, 0, into.length);
                return true;
            }
        };
    }

    boolean answersFromStage() {
        return plan.groups().get(plan.groups().size() - 1).isWhole();
    }

    /** Gives each group that runs bottom-up its solver. Whole relations are finished here, lowest first, so that a long chain of them does not nest. */
    void prepare() {
        boolean allGoals = true;
        for (Group group : plan.groups()) {
            allGoals &= group.method() == Method.GOAL_TERMINATION;
        }
        if (allGoals) {
            return;
        }
        Set<Predicate> needed = reuseSharedRelations();
        Map<Predicate, Stage> stageEndingIn = new HashMap<>();
        plan.stages()
                .forEach(stage ->
                        stage.last().group().predicates().forEach(predicate -> stageEndingIn.put(predicate, stage)));
        for (Group group : plan.groups()) {
            budget.check();
            Stage stage = stageEndingIn.get(group.predicates().iterator().next());
            if (!Collections.disjoint(group.predicates(), needed)) {
                if (stage != null) {
                    prepare(stage, stageEndingIn);
                } else if (!group.isWhole()) {
                    finishLowerRelations(group);
                    if (group.method() != Method.GOAL_TERMINATION) {
                        register(
                                group,
                                switch (group.method()) {
                                    case AGGREGATION -> new Aggregation(group.rules(), this);
                                    case SETTLING -> new Settling(group.rules(), this);
                                    default -> new GreatestFixpoint(group.rules(), this);
                                });
                    }
                }
            }
        }
    }

    /** Returns the predicates that still have to be computed. */
    private Set<Predicate> reuseSharedRelations() {
        Set<Predicate> needed = new HashSet<>(Set.of(plan.answer()));
        for (int place = plan.groups().size() - 1; place >= 0; place--) {
            Group group = plan.groups().get(place);
            for (Predicate predicate : group.predicates()) {
                SetRelation shared = plan.shared().contains(predicate) ? workspace.shared(predicate) : null;
                if (shared != null && needed.remove(predicate)) {
                    wholeRelations.put(predicate, shared);
                    work.chose(Work.Choice.RELATIONS_REUSED);
                }
            }
            if (!Collections.disjoint(group.predicates(), needed)) {
                needed.addAll(group.callees());
            }
        }
        return needed;
    }

    private void prepare(Stage stage, Map<Predicate, Stage> stageEndingIn) {
        for (Predicate input : stage.inputs()) {
            if (input instanceof Helper seeds && seeds.role() == Role.SEED) {
                prepare(requireNonNull(stageEndingIn.get(seeds)), stageEndingIn);
            }
            if (input.isWhole()) {
                extension(input);
            }
        }
        long roundLimit = budget.limits().roundsOver(workspace.rowsReadBy(plan));
        Group last = stage.last().group();
        Stage.Shortcut shortcut = stage.shortcut();
        Optional<Solver> graph =
                shortcut == null ? Optional.empty() : GraphSolvers.of(shortcut, hasOneReader(last), plan.modes(), this);
        setColumnsOfGraphs.putAll(graph.isPresent() ? stage.setColumns() : Map.of());
        register(
                last,
                graph.orElseGet(() -> last.isWhole()
                        ? new StageSolver(stage, roundLimit, this)
                        : new MagicSolver(stage, roundLimit, this)));
    }

    private boolean hasOneReader(Group group) {
        Set<Predicate> members = group.predicates();
        return members.size() == 1
                || (members.contains(plan.answer())
                        && members.stream()
                                .noneMatch(member -> !member.equals(plan.answer())
                                        && plan.shared().contains(member)));
    }

    private void finishLowerRelations(Group group) {
        for (Predicate callee : group.callees()) {
            if (callee.isWhole() && !plan.procedures().containsKey(callee)) {
                extension(callee);
            }
        }
    }

    private void register(Group group, Solver solver) {
        group.predicates().forEach(predicate -> solvers.put(predicate, solver));
    }

    @Override
    public Budget budget() {
        return budget;
    }

    @Override
    public Coding coding() {
        return workspace.coding();
    }

    @Override
    public Work work() {
        return work;
    }

    @Override
    public Extension extension(Predicate predicate) {
        if (predicate instanceof Stored) {
            return workspace.stored(predicate);
        }
        if (!wholeRelations.containsKey(predicate)) {
            descend(FRAMES_OF_A_RELATION, () -> compute(predicate));
        }
        return requireNonNull(wholeRelations.get(predicate));
    }

    private void compute(Predicate predicate) {
        Solver solver = predicate instanceof Adorned whole ? solver(whole) : requireNonNull(solvers.get(predicate));
        Integer setColumn = setColumnsOfGraphs.get(predicate);
        Extension rows = setColumn == null
                ? solver.all(predicate, budget)
                : solver.solve((Adorned) predicate, new int[0]).toSets(predicate.arity(), setColumn, budget);
        wholeRelations.put(predicate, rows);
        if (plan.shared().contains(predicate) && rows instanceof SetRelation sets) {
            workspace.share(predicate, sets);
        }
    }

    @Override
    public Solver solver(Adorned predicate) {
        ProcedurePlan procedure = plan.procedures().get(predicate);
        return procedure == null
                ? requireNonNull(solvers.get(predicate))
                : goalSolvers.computeIfAbsent(procedure.group(), unused -> new GoalSolver(plan.procedures(), this));
    }

    @Override
    public void descend(int frames, Runnable call) {
        Rule caller = budget.progress().rule();
        int before = framesInUse;
        framesInUse += frames;
        if (framesInUse <= FRAMES_PER_THREAD) {
            call.run();
        } else {
            framesInUse = 0;
            Threads.runAll(List.of(() -> {}, call));
        }
        framesInUse = before;
        budget.progress().enter(caller);
    }

    boolean isComputedWhole(Adorned predicate) {
        return plan.groups().stream()
                        .anyMatch(group -> group.isWhole() && group.predicates().contains(predicate))
                && solvers.containsKey(predicate);
    }

    /** All rows of a predicate that takes no bindings. The plan must have been prepared. */
    SetRelation sets(Adorned predicate) {
        return isComputedWhole(predicate) && extension(predicate) instanceof SetRelation sets
                ? sets
                : solver(predicate)
                        .solve(predicate, new int[0])
                        .toSets(predicate.arity(), predicate.arity() - 1, budget);
    }
}
