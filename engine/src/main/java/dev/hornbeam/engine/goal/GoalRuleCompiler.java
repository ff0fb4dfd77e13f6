package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.Agenda;
import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Site;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.language.logic.Predicate;
import org.jspecify.annotations.Nullable;

/** Compiles one rule for the goal evaluator. */
final class GoalRuleCompiler extends BodyCompiler {
    private final ProcedurePlan.RulePlan plan;
    private final Branch branch;
    private final GoalSolver solver;

    GoalRuleCompiler(ProcedurePlan.RulePlan plan, Branch branch, GoalSolver solver, Context context) {
        super(plan.layout(), context);
        this.plan = plan;
        this.branch = branch;
        this.solver = solver;
    }

    @Override
    protected Index index(Site site) {
        return site.position == plan.anchorPosition() ? branch.pin(super.index(site)) : super.index(site);
    }

    @Override
    protected Agenda agenda() {
        return solver;
    }

    @Override
    protected boolean owns(Predicate predicate) {
        ProcedurePlan callee = solver.planOf(predicate);
        return callee != null && callee.group() == branch.procedure.plan.group();
    }

    @Override
    protected @Nullable Step ownCall(Site site, Site.Call call, Step next) {
        ProcedurePlan callee = solver.planOf(call.callee());
        // A whole relation that is read more than once is better finished and indexed.
        boolean isCalled = !call.callee().isWhole()
                || (site.position == 0 && rule.predicate().isWhole() && !site.sharesCalls());
        boolean isOwn = owns(call.callee());
        if (callee == null || !(isOwn || isCalled)) {
            return null;
        }
        boolean isLast = site.isLast() && call.answerMatch().alwaysMatches();
        if (isOwn || isLast) {
            WaitingCall waiting = new WaitingCall(
                    solver,
                    solver.procedure(callee),
                    call,
                    values,
                    next,
                    context.work().yieldOf(rule));
            return isLast ? new LastCall(solver, waiting, plan.resultSlots(), plan.handedOn()) : waiting;
        }
        return site.sharesCalls()
                        || (site.lookUp().needsOneRow() && !call.callee().isWhole())
                ? null
                : new PulledCall(site, call, stackFrames(site), solver, context, next);
    }

    @Override
    protected Step solution() {
        int[] slots = plan.resultSlots();
        Work.Yield derived = context.work().yieldOf(rule);
        return solution -> derived.add(solver.deliver(solution, slots) ? 1 : 0);
    }
}
