package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.plan.ProcedurePlan;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TupleSet;
import org.jspecify.annotations.Nullable;

/** The rules of a procedure that begin with the same look-up. They share that look-up, and the history that lies with it. */
final class Branch {

    final int id;
    final Procedure procedure;

    /** Null for the rules that do not begin with a stored relation. */
    private final @Nullable Index index;

    private final int[] keySlots;

    /** Numbers the goals for the history. Null if the key of the first look-up already identifies a goal. */
    private final @Nullable TupleSet goals;

    private final History history;
    private final ProcedurePlan.BranchPlan plan;

    /** Null until a goal is expanded. */
    private CalledRule @Nullable [] rules;

    private int group;

    Branch(int id, Procedure procedure, ProcedurePlan.BranchPlan plan, Context context) {
        ProcedurePlan.Anchor anchor = plan.anchor();
        this.id = id;
        this.procedure = procedure;
        this.plan = plan;
        this.index = anchor == null ? null : context.rows(anchor.relation()).index(anchor.keyColumns(), new int[0]);
        this.keySlots = anchor == null ? new int[0] : anchor.goalSlots();
        boolean keyIsGoal = anchor != null && anchor.keyIsGoal();
        this.goals = keyIsGoal ? null : new TupleSet(procedure.argumentSlots.length, context.budget());
        this.history =
                new History(keyIsGoal && index != null ? index.groupLimit() : Integer.MAX_VALUE, context.budget());
    }

    /** The assertions that the goal's first literal matches, or {@link Index#NO_GROUP}. */
    int groupOf(int[] goal) {
        return index == null ? 0 : index.find(goal, keySlots);
    }

    History.Visit visit(int[] goal, int groupOfGoal, int route) {
        return history.visit(goals == null ? groupOfGoal : goals.intern(goal, procedure.argumentSlots), route);
    }

    void expand(int[] goal, int groupOfGoal, int route, GoalSolver solver) {
        if (rules == null) {
            rules = new CalledRule[plan.rules().size()];
            for (int i = 0; i < rules.length; i++) {
                rules[i] = solver.compile(plan.rules().get(i), this);
            }
        }
        group = groupOfGoal;
        for (CalledRule rule : rules) {
            rule.run(goal, route);
        }
    }

    /** A view of the anchor's index that finds the group being expanded, without looking it up again. */
    Index pin(Index anchored) {
        return new Index() {
            @Override
            public int find(int[] frame, int[] slots) {
                return group;
            }

            @Override
            public void open(int found, Slice into) {
                anchored.open(found, into);
            }

            @Override
            public int groupLimit() {
                return anchored.groupLimit();
            }
        };
    }
}
