package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.bottomup.Aggregation;
import dev.hornbeam.engine.bottomup.Fixpoint;
import dev.hornbeam.engine.bottomup.GreatestFixpoint;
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
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One run of a plan. It gives each group to its evaluator, and lets the evaluators call down to one another. */
final class Evaluation implements Context {
    /** Calls to lower groups go on in a fresh thread when they have used about this many frames of one's stack. */
    private static final int FRAMES_PER_THREAD = 1200;

    /** A round may move a recursion on by as little as a quarter of a row, under magic sets. */
    private static final int ROUNDS_PER_STORED_ROW = 4;

    private final Plan plan;
    private final Budget budget;
    private final Work work;
    private final Coding coding;
    private final Map<Predicate, Rows> wholeRelations = new HashMap<>();
    private final Map<Predicate, Solver> solvers = new HashMap<>();
    private final Map<Predicate, Integer> levels = new HashMap<>();
    private final Map<Integer, GoalSolver> goalSolvers = new HashMap<>();
    private long storedRows;
    private int framesInUse;

    Evaluation(Plan plan, Facts facts, Budget budget, Work work) {
        this.plan = plan;
        this.budget = budget;
        this.work = work;
        List<Relation> stored = plan.storedRelations();
        Set<String> names = new HashSet<>();
        stored.stream().filter(Relation::hasTable).forEach(relation -> names.add(Schema.tableName(relation.name())));
        Facts.Tables tables = facts.open(names, budget);
        this.coding = tables.coding();
        for (Relation relation : stored) {
            Rows rows = withFacts(
                    relation, relation.hasTable() ? tables.byName().get(Schema.tableName(relation.name())) : null);
            wholeRelations.put(relation.stored(), rows);
            storedRows += rows.size();
        }
    }

    /** Does the work that must come before the first answer. */
    Cursor start() {
        return Walk.of(plan, this).orElseGet(() -> {
            prepare();
            return solver(plan.answer()).solve(plan.answer(), new int[0]);
        });
    }

    /** Gives each group its solver. */
    void prepare() {
        for (Group group : plan.groups()) {
            budget.check();
            int level = levelOf(group);
            // Whole relations are finished here, lowest first, so that a long chain of them does not nest.
            for (Rule rule : group.rules().rules()) {
                for (Atom atom : rule.atoms()) {
                    Integer below = levels.get(atom.predicate());
                    if (below != null && below < level && Context.isWhole(atom.predicate())) {
                        rows(atom.predicate());
                    }
                }
            }
            Solver solver = solverFor(group, level);
            for (Predicate predicate : group.rules().definitions().keySet()) {
                solvers.put(predicate, solver);
                levels.put(predicate, level);
            }
        }
    }

    private Rows withFacts(Relation relation, @Nullable Rows table) {
        if (table != null && relation.facts().isEmpty()) {
            return table;
        }
        TableBuilder rows = new TableBuilder(relation.predicate().arity(), budget);
        if (table != null) {
            rows.addAll(table);
        }
        relation.facts().forEach(fact -> rows.add(fact, coding));
        return rows.build();
    }

    private Solver solverFor(Group group, int level) {
        return switch (group.method()) {
            case SEMI_NAIVE, MAGIC_SETS ->
                GraphSolvers.of(group, plan.modes(), this)
                        .orElseGet(() -> new Fixpoint(
                                group,
                                plan.modes(),
                                saturatedSum(budget.limits().rounds(), ROUNDS_PER_STORED_ROW * storedRows),
                                this));
            case AGGREGATION -> new Aggregation(group.rules(), this);
            case GREATEST_FIXPOINT -> new GreatestFixpoint(group.rules(), this);
            case GOAL_TERMINATION -> {
                GoalSolver shared = goalSolvers.computeIfAbsent(level, unused -> new GoalSolver(this));
                shared.add(group.rules());
                yield shared;
            }
        };
    }

    private static long saturatedSum(long left, long right) {
        return left + right < 0 ? Long.MAX_VALUE : left + right;
    }

    /**
     * Groups of goals on one level share an evaluator, so that a chain of last calls runs on through them. A group lies
     * above whatever must be complete when it asks, so no evaluator is entered while it is running.
     */
    private int levelOf(Group group) {
        int level = 0;
        for (Rule rule : group.rules().rules()) {
            for (Literal literal : rule.body()) {
                Atom call = BodyOrder.callIn(literal);
                Integer below = call == null ? null : levels.get(call.predicate());
                if (call != null && below != null) {
                    // A whole relation that is looked up by key needs an index, which only a finished one has.
                    boolean needsIndex = Context.isWhole(call.predicate())
                            && (rule.body().indexOf(literal) > 0
                                    || !Context.isWhole(rule.predicate())
                                    || call.variables().size()
                                            < call.arguments().size());
                    boolean shares = group.method() == Method.GOAL_TERMINATION
                            && literal instanceof Atom
                            && !needsIndex
                            && solvers.get(call.predicate()) instanceof GoalSolver;
                    level = Math.max(level, shares ? below : below + 1);
                }
            }
        }
        return level;
    }

    @Override
    public Budget budget() {
        return budget;
    }

    @Override
    public Coding coding() {
        return coding;
    }

    @Override
    public Work work() {
        return work;
    }

    @Override
    public Rows rows(Predicate predicate) {
        Rows rows = wholeRelations.get(predicate);
        if (rows == null) {
            rows = solver((Adorned) predicate).all((Adorned) predicate, budget);
            wholeRelations.put(predicate, rows);
        }
        return rows;
    }

    @Override
    public Solver solver(Adorned predicate) {
        return requireNonNull(solvers.get(predicate));
    }

    @Override
    public void descend(int frames, Runnable call) {
        int before = framesInUse;
        framesInUse += frames;
        if (framesInUse <= FRAMES_PER_THREAD) {
            call.run();
        } else {
            framesInUse = 0;
            Threads.runAll(List.of(() -> {}, call));
        }
        framesInUse = before;
    }
}
