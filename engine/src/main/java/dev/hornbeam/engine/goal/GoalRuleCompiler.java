package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Compiles one rule for the goal evaluator. */
final class GoalRuleCompiler extends BodyCompiler {
    private final GoalSolver solver;
    private final Branch branch;
    private final int anchorPosition;
    private final List<Term> results;

    private GoalRuleCompiler(Rule rule, GoalSolver solver, Branch branch, int anchorPosition, Context context) {
        super(rule, context);
        this.solver = solver;
        this.branch = branch;
        this.anchorPosition = anchorPosition;
        this.results = ((Adorned) rule.predicate()).binding().freeArguments(rule.head());
    }

    /** Compiles a procedure's rules into branches. */
    static void compile(List<Rule> rules, Procedure procedure, GoalSolver solver, Context context) {
        Map<Optional<Branch.Anchor>, Branch> branches = new HashMap<>();
        for (Rule rule : rules) {
            int position = anchorPosition(rule);
            Optional<Branch.Anchor> anchor = position < 0
                    ? Optional.empty()
                    : Optional.of(anchor(rule, (Atom) rule.body().get(position), procedure, context));
            Branch branch =
                    branches.computeIfAbsent(anchor, unused -> solver.newBranch(procedure, anchor.orElse(null)));
            branch.add(new CalledRule(new GoalRuleCompiler(rule, solver, branch, position, context), rule.body()));
        }
    }

    /** Where the rule's first atom stands, if that is stored and nothing before it binds a variable; else -1. */
    private static int anchorPosition(Rule rule) {
        for (int position = 0;
                position < rule.body().size() && !(rule.body().get(position) instanceof Assignment);
                position++) {
            if (rule.body().get(position) instanceof Atom atom) {
                return atom.predicate() instanceof Stored ? position : -1;
            }
        }
        return -1;
    }

    private static Branch.Anchor anchor(Rule rule, Atom first, Procedure procedure, Context context) {
        Binding binding = ((Adorned) rule.predicate()).binding();
        List<Term> given = binding.boundArguments(rule.head());
        Binding key = Binding.of(first, binding.boundVariables(rule.head()));
        List<Integer> slots = key.boundArguments(first).stream()
                .map(term -> term instanceof Constant constant
                        ? procedure.slotOfConstant(context.coding().encode(constant.value()))
                        : given.indexOf(term))
                .toList();
        return new Branch.Anchor(first.predicate(), key, slots);
    }

    @Override
    protected Index index(Site site, Rows rows, int[] keyColumns, int[] readColumns) {
        Index index = rows.index(keyColumns, readColumns);
        return site.position() == anchorPosition ? branch.pin(index) : index;
    }

    @Override
    protected boolean owns(Predicate predicate) {
        return solver.procedure(predicate) != null;
    }

    @Override
    protected @Nullable Step ownCall(Site site) {
        Procedure callee = solver.procedure(site.atom().predicate());
        if (callee == null) {
            return null;
        }
        WaitingCall waiting = new WaitingCall(solver, callee, site, frame.values());
        if (!site.isLast() || !waiting.takesEveryAnswer()) {
            return waiting;
        }
        return new LastCall(
                solver,
                waiting,
                results,
                ((Adorned) site.atom().predicate()).binding().freeArguments(site.atom()),
                frame);
    }

    @Override
    protected Step solution() {
        int[] slots = frame.slots(results);
        Work.Yield derived = context.work().yieldOf(rule);
        return values -> derived.rows += solver.deliver(values, slots) ? 1 : 0;
    }
}
