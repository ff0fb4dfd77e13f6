package dev.hornbeam.engine.plan;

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
import dev.hornbeam.language.value.Value;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A query that is one call of rules that each follow one stored row, and then answer or make a last call. That is where the passes
 * take a bound closure. Its predicates are numbered from 0, which is the one that is called.
 *
 * <pre>
 * p(X, Y) :- e(X, Y).      p(X, Y) :- e(X, Z), p(Z, Y).      ?- p(a, Y).
 * </pre>
 *
 * @param start the value that it is called with, or null if that comes from {@code startTable}
 * @param startTable a table of one column; the query is a walk only if that has one row
 * @param showsStart for each column of the answer, whether it is the start and not where that leads
 */
public record WalkPlan(
        @Nullable Value start,
        @Nullable Predicate startTable,
        int predicates,
        List<Move> moves,
        List<Boolean> showsStart) {
    /** Where a move leads that makes no call. */
    public static final int ANSWER = -1;

    /** A rule of predicate {@code from}, whose rows lead from the column {@code key} to the column {@code onward}. */
    public record Move(Rule rule, Predicate table, int key, int onward, int from, int to) {}

    /** Null unless the groups have this form. */
    static @Nullable WalkPlan of(List<Group> groups) {
        if (groups.size() != 2 || groups.stream().anyMatch(group -> group.method() != Group.Method.GOAL_TERMINATION)) {
            return null;
        }
        List<Rule> queries = groups.get(1).rules().rules();
        Program called = groups.get(0).rules();
        if (queries.size() != 1
                || !queries.get(0).predicate().isWhole()
                || !called.rules().stream().allMatch(rule -> isMove(rule, called))) {
            return null;
        }
        List<Term> shown = queries.get(0).head().arguments();
        List<Literal> body = queries.get(0).body();
        if (body.isEmpty()
                || !(body.get(body.size() - 1) instanceof Atom call)
                || !isGoal(call, called)
                || !(wanted(call) instanceof Variable)
                || !shown.contains(wanted(call))
                || !call.arguments().containsAll(shown)) {
            return null;
        }
        Value start = body.size() == 1 && given(call) instanceof Constant constant ? constant.value() : null;
        Predicate startTable = body.size() == 2
                        && body.get(0) instanceof Atom table
                        && table.predicate() instanceof Stored
                        && given(call) instanceof Variable
                        && table.arguments().equals(List.of(given(call)))
                ? table.predicate()
                : null;
        if (start == null && startTable == null) {
            return null;
        }
        Set<Predicate> calledFirst = new LinkedHashSet<>(List.of(call.predicate()));
        calledFirst.addAll(called.definitions().keySet());
        List<Predicate> numbered = List.copyOf(calledFirst);
        return new WalkPlan(
                start,
                startTable,
                numbered.size(),
                called.rules().stream().map(rule -> move(rule, numbered)).toList(),
                shown.stream().map(given(call)::equals).toList());
    }

    private static Move move(Rule rule, List<Predicate> numbered) {
        Atom row = (Atom) rule.body().get(0);
        Atom call = rule.body().size() == 1 ? null : (Atom) rule.body().get(1);
        return new Move(
                rule,
                row.predicate(),
                row.arguments().indexOf(given(rule.head())),
                row.arguments().indexOf(call == null ? wanted(rule.head()) : given(call)),
                numbered.indexOf(rule.predicate()),
                call == null ? ANSWER : numbered.indexOf(call.predicate()));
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
}
