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
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Rule;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * One run of a plan. It finishes the whole relations from the bottom, and drops each after its last reader. Any other group gets
 * an evaluator that answers calls, and the evaluators call down to one another.
 */
final class Evaluation implements Context {
    /** Calls to lower groups go on in another thread when they have used about this many frames of one's stack. */
    private static final int FRAMES_PER_THREAD = 1200;

    private static final int FRAMES_OF_A_RELATION = 24;

    final Plan plan;

    /** How many rows the tables that it reads have. */
    final long storedRows;

    private final Workspace workspace;
    private final Budget forStages;
    private final Budget forCalls;
    private final Work work;

    /** All rows of the predicates that no stage computes. */
    private final Map<Predicate, Extension> listed = new HashMap<>();

    private final Map<Predicate, Solver> solvers = new HashMap<>();

    /** By the place of their group in the plan. Each is made when it is first called. */
    private final Map<Integer, GoalSolver> goalSolvers = new HashMap<>();

    /** For each whole relation, how many readers have yet to finish with it. */
    private final Map<Predicate, Integer> readers = new HashMap<>();

    /** The relations that have turned out to have few rows. */
    private final Set<Predicate> small = new HashSet<>();

    private final Consumer<Attempts.Reason> onBetterKnowledge;

    /** Whether a relation has been finished of which the plan knew next to nothing. */
    private boolean hasLearnt;

    private int framesInUse;

    /**
     * The work of stages is spent from one budget, and that of answering calls from the other.
     *
     * @param onBetterKnowledge is told before a stage that a plan made now might run in a better way
     */
    Evaluation(
            Plan plan,
            Workspace workspace,
            Budget forStages,
            Budget forCalls,
            Work work,
            Consumer<Attempts.Reason> onBetterKnowledge) {
        this.onBetterKnowledge = onBetterKnowledge;
        this.plan = plan;
        this.workspace = workspace;
        this.forStages = forStages;
        this.forCalls = forCalls;
        this.work = work;
        this.storedRows = workspace.rowsReadBy(plan);
    }

    /** Does the work that must come before the first answer. Unless it {@code mayStream}, that is all the work of a last stage. */
    Cursor start(boolean mayStream) {
        Optional<Cursor> walk = plan.walk() == null ? Optional.empty() : Walk.of(plan.walk(), this);
        if (walk.isPresent()) {
            return walk.get();
        }
        prepare(mayStream && !plan.shared().contains(plan.answer()));
        return workspace.rows(plan.answer()) instanceof SetRelation rows
                ? Cursor.of(rows)
                : solver(plan.answer()).solve(plan.answer(), new int[0]);
    }

    /** Finishes the stages, lowest first, but for a last one that {@code streams}, and gives each other group its solver. */
    void prepare(boolean streams) {
        if (plan.groups().stream().allMatch(group -> group.method() == Method.GOAL_TERMINATION)) {
            return;
        }
        Map<Predicate, Stage> stageEndingIn = new HashMap<>();
        for (Stage stage : plan.stages()) {
            stage.last().group().predicates().forEach(predicate -> stageEndingIn.put(predicate, stage));
            stage.mayRead().forEach(this::addReader);
        }
        plan.groups().stream()
                .filter(group -> !group.isWhole())
                .forEach(group -> group.callees().forEach(this::addReader));
        plan.shared().forEach(this::addReader);
        addReader(plan.answer());
        for (Group group : plan.groups()) {
            forStages.check();
            Stage stage = stageEndingIn.get(group.predicates().iterator().next());
            if (stage != null) {
                prepare(stage, stageEndingIn, streams && group.predicates().contains(plan.answer()));
            } else if (!group.isWhole()) {
                prepare(group);
            }
        }
    }

    private void addReader(Predicate read) {
        readers.merge(workspace.identify(read), 1, Integer::sum);
    }

    private void prepare(Group called) {
        // Listing them now keeps a long chain of such groups from nesting.
        called.callees().stream()
                .filter(callee -> callee.isWhole() && !plan.procedures().containsKey(callee))
                .forEach(this::extension);
        if (called.method() != Method.GOAL_TERMINATION) {
            register(
                    called,
                    switch (called.method()) {
                        case AGGREGATION -> new Aggregation(called.rules(), this);
                        case SETTLING -> new Settling(called.rules(), this);
                        default -> new GreatestFixpoint(called.rules(), this);
                    });
        }
    }

    private void prepare(Stage stage, Map<Predicate, Stage> stageEndingIn, boolean streams) {
        if (hasLearnt && stage.split() != null) {
            onBetterKnowledge.accept(Attempts.Reason.SIZES_KNOWN);
        }
        if (stage.strata().stream()
                .map(Stage.Stratum::group)
                .anyMatch(group -> group.isWhole()
                        && group.isRecursive()
                        && plan.alternatives().mayNowBeSearched(group, small))) {
            onBetterKnowledge.accept(Attempts.Reason.SMALL_INPUT);
        }
        for (Predicate input : stage.inputs()) {
            if (input instanceof Helper seeds && seeds.role() == Role.SEED) {
                prepare(requireNonNull(stageEndingIn.get(seeds)), stageEndingIn, false);
            } else if (input.isWhole()) {
                extension(input);
            }
        }
        Group last = stage.last().group();
        if (!last.isWhole()) {
            register(last, new MagicSolver(stage, roundLimit(), this));
        } else if (streams && last.predicates().stream().noneMatch(plan.shared()::contains)) {
            Context own = new Spending(forStages);
            register(last, shortcut(stage, true, own).orElseGet(() -> new StageSolver(stage, roundLimit(), own)));
        } else {
            finish(stage);
        }
    }

    private void finish(Stage stage) {
        List<Predicate> wanted = stage.last().group().predicates().stream()
                .filter(readers::containsKey)
                .toList();
        Budget memory = forStages.part();
        Budget forGraph = forStages.part();
        Optional<Solver> graph = shortcut(stage, wanted.size() == 1, new Spending(forGraph));
        StageSolver solver = new StageSolver(stage, roundLimit(), new Spending(memory));
        Map<Predicate, SetRelation> found =
                graph.isEmpty() ? solver.compute(wanted) : solver.convert(graph.get(), wanted);
        forGraph.release();
        workspace.add(found, plan.narrowed(), memory);
        found.forEach((member, rows) -> {
            hasLearnt |= storedRows > Planner.FEW_SOLUTIONS
                    && workspace.isComplete(member)
                    && stage.last().group().selectsByConstant();
            if (rows.size() <= Planner.FEW_SOLUTIONS && workspace.isComplete(member)) {
                small.add(member);
            }
        });
        for (Predicate input : stage.mayRead()) {
            Predicate read = workspace.identify(input);
            if (readers.merge(read, -1, Integer::sum) == 0) {
                workspace.drop(read);
                small.remove(read);
            }
        }
    }

    private Optional<Solver> shortcut(Stage stage, boolean readOnce, Context context) {
        Stage.Shortcut shortcut = stage.shortcut();
        return shortcut == null ? Optional.empty() : GraphSolvers.of(shortcut, readOnce, plan.modes(), context);
    }

    private long roundLimit() {
        return forStages.limits().roundsOver(storedRows);
    }

    private void register(Group group, Solver solver) {
        group.predicates().forEach(predicate -> solvers.put(predicate, solver));
    }

    @Override
    public Budget budget() {
        return forCalls;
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
        Extension known = workspace.rows(predicate);
        if (known == null && !listed.containsKey(predicate)) {
            descend(
                    FRAMES_OF_A_RELATION,
                    () -> listed.put(predicate, solver((Adorned) predicate).all(predicate, forCalls)));
        }
        return known != null ? known : requireNonNull(listed.get(predicate));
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
        Rule caller = forCalls.progress().rule();
        int before = framesInUse;
        framesInUse += frames;
        if (framesInUse <= FRAMES_PER_THREAD) {
            call.run();
        } else {
            framesInUse = 0;
            Threads.runAll(List.of(() -> {}, call));
        }
        framesInUse = before;
        forCalls.progress().enter(caller);
    }

    /** This evaluation, for a stage that has a budget of its own. */
    private final class Spending implements Context {
        private final Budget budget;

        Spending(Budget budget) {
            this.budget = budget;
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
            return Evaluation.this.extension(predicate);
        }

        @Override
        public Solver solver(Adorned predicate) {
            return Evaluation.this.solver(predicate);
        }

        @Override
        public void descend(int frames, Runnable call) {
            Evaluation.this.descend(frames, call);
        }
    }
}
