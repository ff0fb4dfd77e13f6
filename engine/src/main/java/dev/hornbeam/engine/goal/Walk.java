package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.IdSet;
import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Goal termination at its plainest, which is where the passes take a bound closure. There is one owner, and each rule follows
 * one stored row and then answers or makes a last call. So the history is one bit for each key of the assertions, and nothing waits.
 *
 * <pre>
 * p(X, Y) :- e(X, Y).      p(X, Y) :- e(X, Z), p(Z, Y).      ?- p(a, Y).
 * </pre>
 */
public final class Walk implements Cursor {
    private static final int GOALS_AT_A_TIME = 64;
    private static final int[] ONLY_SLOT = {0};

    /** The goals of one predicate, in order of arrival. The answers are held in the same way. */
    private final class Goals {
        final IdSet history = new IdSet(context.budget());
        final IntList ids = new IntList(context.budget());
        final List<Move> moves = new ArrayList<>();
        int done;
    }

    /** A rule, whose rows lead from a goal's key to the column {@code onward}. */
    private record Move(Rule rule, Index index, int onward, Goals to) {}

    private final Context context;
    private final Goals answers;
    private final Map<Predicate, Goals> goals = new LinkedHashMap<>();
    private final Slice slice = new Slice();
    private final int[] key = new int[1];

    /** For each column of the answer, whether it is the walk's start and not where it leads. */
    private final boolean[] showsStart;

    private final int start;

    private Walk(Rule query, Atom call, int start, Context context) {
        this.context = context;
        this.answers = new Goals();
        this.start = start;
        this.showsStart = new boolean[query.head().arguments().size()];
        for (int column = 0; column < showsStart.length; column++) {
            showsStart[column] = query.head().argument(column).equals(given(call));
        }
        goalsOf(call.predicate()).history.add(start);
        goalsOf(call.predicate()).ids.add(start);
    }

    /** Empty unless the plan is one call, with one value, of rules that all have this form. */
    public static Optional<Cursor> of(Plan plan, Context context) {
        List<Group> groups = plan.groups();
        if (groups.size() != 2 || groups.stream().anyMatch(group -> group.method() != Group.Method.GOAL_TERMINATION)) {
            return Optional.empty();
        }
        List<Rule> queries = groups.get(1).rules().rules();
        Program called = groups.get(0).rules();
        if (queries.size() != 1 || !called.rules().stream().allMatch(rule -> isMove(rule, called))) {
            return Optional.empty();
        }
        Rule query = queries.get(0);
        List<Literal> body = query.body();
        if (body.isEmpty()
                || !(body.get(body.size() - 1) instanceof Atom call)
                || !isGoal(call, called)
                || !(wanted(call) instanceof Variable)
                || !query.head().arguments().contains(wanted(call))
                || !call.arguments().containsAll(query.head().arguments())) {
            return Optional.empty();
        }
        int start = onlyValue(given(call), body.subList(0, body.size() - 1), context);
        if (start == Ids.NONE) {
            return Optional.empty();
        }
        Walk walk = new Walk(query, call, start, context);
        called.rules().forEach(walk::addMove);
        context.work().chose(Work.Choice.WALKS);
        return Optional.of(walk);
    }

    /** The id of a constant, or of a variable that a table of one row binds; else {@link Ids#NONE}. */
    private static int onlyValue(Term term, List<Literal> before, Context context) {
        if (before.isEmpty()) {
            return term instanceof Constant constant ? context.coding().encode(constant.value()) : Ids.NONE;
        }
        if (before.size() > 1
                || !(before.get(0) instanceof Atom table)
                || !(table.predicate() instanceof Stored)
                || !(term instanceof Variable)
                || !table.arguments().equals(List.of(term))
                || context.rows(table.predicate()).size() != 1) {
            return Ids.NONE;
        }
        Index all = context.rows(table.predicate()).index(new int[0], ONLY_SLOT);
        Slice row = new Slice();
        all.open(all.find(new int[0], new int[0]), row);
        return row.columns()[0][row.from()];
    }

    private static boolean isGoal(Atom atom, Program group) {
        return group.defines(atom.predicate())
                && atom.arguments().size() == 2
                && ((Adorned) atom.predicate()).binding().boundPositions().length == 1
                && !given(atom).equals(wanted(atom));
    }

    private static boolean isMove(Rule rule, Program group) {
        Atom head = rule.head();
        List<Literal> body = rule.body();
        if (!isGoal(head, group)
                || body.isEmpty()
                || body.size() > 2
                || !(body.get(0) instanceof Atom row)
                || !(row.predicate() instanceof Stored)
                || row.variables().size() != row.arguments().size()
                || !row.arguments().contains(given(head))) {
            return false;
        }
        boolean answersItself = row.arguments().contains(wanted(head));
        return body.size() == 1
                ? answersItself
                : !answersItself
                        && body.get(1) instanceof Atom call
                        && isGoal(call, group)
                        && wanted(head) instanceof Variable
                        && wanted(call).equals(wanted(head))
                        && row.arguments().contains(given(call));
    }

    private static Term given(Atom goal) {
        return ((Adorned) goal.predicate()).binding().boundArguments(goal).get(0);
    }

    private static Term wanted(Atom goal) {
        return ((Adorned) goal.predicate()).binding().freeArguments(goal).get(0);
    }

    private Goals goalsOf(Predicate predicate) {
        return goals.computeIfAbsent(predicate, unused -> new Goals());
    }

    private void addMove(Rule rule) {
        Atom row = (Atom) rule.body().get(0);
        Atom call = rule.body().size() == 1 ? null : (Atom) rule.body().get(1);
        int onward = row.arguments().indexOf(call == null ? wanted(rule.head()) : given(call));
        Index index = context.rows(row.predicate())
                .index(new int[] {row.arguments().indexOf(given(rule.head()))}, new int[] {onward});
        Goals to = call == null ? answers : goalsOf(call.predicate());
        goalsOf(rule.predicate()).moves.add(new Move(rule, index, onward, to));
    }

    @Override
    public boolean next(int[] row) {
        while (answers.done == answers.ids.size()) {
            if (!expandSome()) {
                return false;
            }
        }
        int answer = answers.ids.get(answers.done++);
        for (int column = 0; column < showsStart.length; column++) {
            row[column] = showsStart[column] ? start : answer;
        }
        return true;
    }

    /** Returns false if no goal is left. */
    private boolean expandSome() {
        for (Goals pending : goals.values()) {
            int end = Math.min(pending.ids.size(), pending.done + GOALS_AT_A_TIME);
            if (pending.done < end) {
                for (Move move : pending.moves) {
                    follow(move, pending, end);
                }
                context.work().goalsExpanded += end - pending.done;
                pending.done = end;
                return true;
            }
        }
        return false;
    }

    private void follow(Move move, Goals from, int end) {
        Goals to = move.to();
        int before = to.ids.size();
        int touched = 0;
        for (int goal = from.done; goal < end; goal++) {
            key[0] = from.ids.get(goal);
            int group = move.index().find(key, ONLY_SLOT);
            if (group != Index.NO_GROUP) {
                move.index().open(group, slice);
                touched += slice.to() - slice.from();
                reach(slice.columns()[move.onward()], slice.from(), slice.to(), to);
            }
        }
        int added = to.ids.size() - before;
        Work work = context.work();
        work.assertionsTouched += touched;
        work.repeatsTerminated += to == answers ? 0 : touched - added;
        work.yieldOf(move.rule()).rows += to == answers ? added : 0;
        context.budget().spend(touched + 1);
    }

    private static void reach(int[] ids, int first, int end, Goals to) {
        for (int row = first; row < end; row++) {
            if (to.history.add(ids[row])) {
                to.ids.add(ids[row]);
            }
        }
    }
}
