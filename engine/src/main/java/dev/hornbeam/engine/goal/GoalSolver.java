package dev.hornbeam.engine.goal;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Agenda;
import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Frame;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Solves goals top-down, expanding each once for each route. Compiled rules never call each other: they only put tasks
 * on an explicit stack, so the depth of a recursion costs heap and not Java stack.
 *
 * <p>It serves the calls of one group. It takes on the lower groups that last calls lead to, so that a chain of those needs no
 * table. Any other call goes to the lower group's own solver, which can thus be finished without finishing this one. A rule is
 * compiled when it is first needed.
 *
 * <p>When the stack is empty, every goal that has been called has sent all of its answers along its route.
 */
public final class GoalSolver implements Solver, Agenda {
    /** The top of a task is a branch to expand, or one of these. */
    private static final int FEED_WAITER = -1;

    private static final int FEED_TABLE = -2;
    private static final int RESUME = -3;

    private static final int BYTES_OF_A_POSTPONED_STEP = 128;

    /** Storing an answer takes about as long as reading so many rows. */
    private static final int WORK_OF_AN_ANSWER = 2;

    /** {@code saved} is a copy of {@code frame}. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Postponed(Step rest, int[] frame, int[] saved) {}

    /** The fields of a waiter; the live slots of its frame follow them. */
    private static final int CALL = 0;

    private static final int TABLE = 1;
    private static final int LAST_FED = 2;
    private static final int NEXT_WAITER = 3;
    private static final int SAVED = 4;

    final AnswerRoutes routes;
    private final Context context;
    private final Budget budget;
    private final Work work;
    private final Map<Predicate, ProcedurePlan> plans;
    private final Map<Integer, Procedure> procedures = new HashMap<>();
    private final Deque<Postponed> postponed = new ArrayDeque<>();
    private int mostPostponed;
    private final List<Branch> branches = new ArrayList<>();
    private final List<WaitingCall> calls = new ArrayList<>();
    private final AnswerTables tables;
    private final IntList tasks;
    private final IntList waiters;
    private final BitSet startedRoutes = new BitSet();
    private long startedCount;
    private long answerCount;

    public GoalSolver(Map<Predicate, ProcedurePlan> plans, Context context) {
        this.plans = plans;
        this.context = context;
        this.budget = context.budget();
        this.work = context.work();
        this.routes = new AnswerRoutes(budget);
        this.tables = new AnswerTables(budget);
        this.tasks = new IntList(budget);
        this.waiters = new IntList(budget);
    }

    @Override
    public boolean keepsCursors() {
        return true;
    }

    /** Works only as far as the answers are read. What is left stays on the stack, in case a later call needs it. */
    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        Procedure procedure = procedure(requireNonNull(planOf(predicate)));
        int table = tableFor(procedure, key, procedure.argumentSlots);
        return new Cursor() {
            private int last = AnswerTables.END;

            @Override
            public boolean next(int[] row) {
                while (tables.answerAfter(last, table, procedure) == AnswerTables.END) {
                    if (tasks.isEmpty() || (procedure.freePositions.length == 0 && last != AnswerTables.END)) {
                        return false;
                    }
                    runTask();
                }
                last = tables.answerAfter(last, table, procedure);
                for (int i = 0; i < procedure.freePositions.length; i++) {
                    row[procedure.freePositions[i]] = procedure.answers.get(last, 1 + i);
                }
                return true;
            }
        };
    }

    @Override
    public void postpone(int[] frame, Step rest) {
        if (postponed.size() == mostPostponed) {
            mostPostponed++;
            budget.charge(BYTES_OF_A_POSTPONED_STEP + (long) Integer.BYTES * frame.length);
        }
        postponed.push(new Postponed(rest, frame, frame.clone()));
        tasks.add(RESUME);
    }

    /** Null for a predicate that is not solved as goals. */
    @Nullable
    ProcedurePlan planOf(Predicate predicate) {
        return plans.get(predicate);
    }

    Procedure procedure(ProcedurePlan plan) {
        return procedures.computeIfAbsent(plan.number(), unused -> new Procedure(plan, context.coding(), budget));
    }

    CalledRule compile(ProcedurePlan.RulePlan rule, Branch branch) {
        return new CalledRule(new GoalRuleCompiler(rule, branch, this, context));
    }

    private Branch[] branchesOf(Procedure procedure) {
        if (procedure.branches == null) {
            procedure.branches = new Branch[procedure.plan.branches().size()];
            for (int i = 0; i < procedure.branches.length; i++) {
                procedure.branches[i] = new Branch(
                        branches.size(), procedure, procedure.plan.branches().get(i), context);
                branches.add(procedure.branches[i]);
            }
        }
        return procedure.branches;
    }

    int register(WaitingCall call) {
        calls.add(call);
        return calls.size() - 1;
    }

    /** Schedules a goal for expansion, unless the assertions that it matches have it on record for this route. */
    void call(Procedure procedure, int[] frame, int[] argumentSlots, int route) {
        int[] goal = procedure.goal;
        for (int i = 0; i < argumentSlots.length; i++) {
            goal[i] = frame[argumentSlots[i]];
        }
        History.Visit outcome = null;
        for (Branch branch : branchesOf(procedure)) {
            int group = branch.groupOf(goal);
            if (group == Index.NO_GROUP) {
                continue;
            }
            outcome = branch.visit(goal, group, route);
            if (outcome != History.Visit.REPEAT) {
                for (int i = 0; i < argumentSlots.length; i++) {
                    tasks.add(goal[i]);
                }
                tasks.add(group);
                tasks.add(route);
                tasks.add(branch.id);
            }
        }
        if (outcome == History.Visit.REPEAT) {
            work.repeatsTerminated++;
        } else if (outcome != null) {
            work.goalsExpanded++;
            procedure.noteExpansion(outcome == History.Visit.FIRST, answerCount, startedCount);
        }
    }

    /** Saves the call's frame, to be run again for each answer that its goal has or will have. */
    void await(WaitingCall call) {
        int known = call.callee.tabledGoals.size();
        int table = tableFor(call.callee, call.frame, call.argumentSlots);
        work.repeatsFed += known == call.callee.tabledGoals.size() ? 1 : 0;
        int waiter = waiters.add(call.id);
        waiters.add(table);
        waiters.add(AnswerTables.END);
        waiters.add(tables.firstWaiter(table));
        for (int slot : call.liveSlots) {
            waiters.add(call.frame[slot]);
        }
        tables.setFirstWaiter(table, waiter);
        if (tables.hasAnswer(table)) {
            tasks.add(waiter);
            tasks.add(FEED_WAITER);
        }
    }

    /** Sends a solution along the frame's route, and returns whether it is new to the owner. */
    boolean deliver(int[] frame, int[] resultSlots) {
        Procedure owner = routes.fillAnswer(frame[Frame.CARRIED_SLOT], frame, resultSlots);
        if (!tables.addAnswer(owner)) {
            return false;
        }
        answerCount++;
        budget.spend(WORK_OF_AN_ANSWER);
        if (tables.announce(owner.answer[0])) {
            tasks.add(owner.answer[0]);
            tasks.add(FEED_TABLE);
        }
        return true;
    }

    private int tableFor(Procedure procedure, int[] frame, int[] argumentSlots) {
        int goal = procedure.tabledGoals.intern(frame, argumentSlots);
        if (goal == procedure.tableOfGoal.size()) {
            int table = tables.create();
            work.goalsTabled++;
            procedure.tableOfGoal.add(table);
            call(procedure, frame, argumentSlots, routes.direct(procedure, table));
        }
        return procedure.tableOfGoal.get(goal);
    }

    private void runTask() {
        budget.spend(1);
        int kind = tasks.pop();
        if (kind == FEED_WAITER) {
            feed(tasks.pop());
        } else if (kind == RESUME) {
            resume(postponed.pop());
        } else if (kind == FEED_TABLE) {
            int table = tasks.pop();
            tables.clearNews(table);
            for (int waiter = tables.firstWaiter(table);
                    waiter != AnswerTables.END;
                    waiter = waiters.get(waiter + NEXT_WAITER)) {
                feed(waiter);
            }
        } else {
            expand(branches.get(kind));
        }
    }

    private void expand(Branch branch) {
        int route = tasks.pop();
        int group = tasks.pop();
        int[] goal = branch.procedure.expanding;
        for (int i = goal.length - 1; i >= 0; i--) {
            goal[i] = tasks.pop();
        }
        if (!startedRoutes.get(route)) {
            startedRoutes.set(route);
            startedCount++;
        }
        if (!routes.isSettled(route)) {
            branch.expand(goal, group, route, this);
        }
    }

    private void resume(Postponed step) {
        System.arraycopy(step.saved(), 0, step.frame(), 0, step.saved().length);
        if (!routes.isSettled(step.frame()[Frame.CARRIED_SLOT])) {
            step.rest().run(step.frame());
        }
    }

    private void feed(int waiter) {
        budget.spend(1);
        WaitingCall call = calls.get(waiters.get(waiter + CALL));
        int table = waiters.get(waiter + TABLE);
        int fed = waiters.get(waiter + LAST_FED);
        for (int i = 0; i < call.liveSlots.length; i++) {
            call.frame[call.liveSlots[i]] = waiters.get(waiter + SAVED + i);
        }
        int answer = tables.answerAfter(fed, table, call.callee);
        while (answer != AnswerTables.END
                && (fed == AnswerTables.END || !call.needsOneAnswer())
                && !routes.isSettled(call.frame[Frame.CARRIED_SLOT])) {
            budget.spend(1);
            call.feed(answer);
            fed = answer;
            answer = tables.answerAfter(fed, table, call.callee);
        }
        waiters.set(waiter + LAST_FED, fed);
    }
}
