package dev.hornbeam.database.sql.recursion;

import dev.hornbeam.database.sql.plan.Feed;
import dev.hornbeam.database.sql.plan.Trees;
import dev.hornbeam.database.sql.plan.WorkingTable;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Intersect;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Minus;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Uncollect;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;

/** Refuses a branch in which more rows of the recursion could mean fewer results, since it then has no one answer. */
final class MonotoneCheck {
    private final Set<Feed> own;
    private final boolean keepsDuplicates;
    private final Span place;

    MonotoneCheck(List<Member> members, boolean keepsDuplicates, Span place) {
        this.own = members.stream().map(Member::table).collect(Collectors.toSet());
        this.keepsDuplicates = keepsDuplicates;
        this.place = place;
    }

    void check(RelNode branch) {
        List<Feed> working = Trees.feeds(branch).stream()
                .filter(WorkingTable.class::isInstance)
                .toList();
        if (!own.containsAll(working)) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    "this recursion reads another that it stands inside",
                    "put both in one WITH RECURSIVE");
        }
        Trees.nodes(branch).filter(this::recurses).forEach(this::checkNode);
        if (keepsDuplicates
                && (working.size() > 1
                        || Trees.nodes(branch)
                                .flatMap(node -> Trees.subqueries(node).stream())
                                .anyMatch(subquery -> recurses(subquery.rel)))) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    place,
                    "under UNION ALL a branch can read the recursion once, in its FROM; otherwise nothing says how often a row counts",
                    "write UNION, which allows it");
        }
    }

    private boolean recurses(RelNode node) {
        return !Collections.disjoint(Trees.feeds(node), own);
    }

    private void checkNode(RelNode node) {
        List<RexSubQuery> subqueries = new ArrayList<>(Trees.subqueries(node));
        if (node instanceof Filter filter) {
            removePositive(filter.getCondition(), subqueries);
        }
        refuseIf(
                subqueries.stream().anyMatch(subquery -> recurses(subquery.rel)),
                "a subquery under NOT, NOT IN, NOT EXISTS or ALL, or one that gives a value");
        if (node instanceof org.apache.calcite.rel.core.Aggregate grouping) {
            refuseIf(
                    !grouping.getAggCallList().isEmpty()
                            || grouping.getGroupSets().stream().anyMatch(keys -> keys.isEmpty()),
                    "an aggregate");
        } else if (node instanceof Project project) {
            refuseIf(project.containsOver(), "a window function");
        } else if (node instanceof Sort sort) {
            refuseIf(sort.fetch != null || sort.offset != null, "LIMIT or OFFSET");
        } else if (node instanceof Join || node instanceof Correlate) {
            JoinRelType type = node instanceof Join join ? join.getJoinType() : ((Correlate) node).getJoinType();
            boolean rightIsTested = type != JoinRelType.INNER && type != JoinRelType.SEMI && type != JoinRelType.RIGHT;
            refuseIf(
                    (type.generatesNullsOnLeft() && recurses(node.getInput(0)))
                            || (rightIsTested && recurses(node.getInput(1))),
                    "the optional side of an outer join");
        } else if (node instanceof Minus minus) {
            refuseIf(
                    minus.all || minus.getInputs().stream().skip(1).anyMatch(this::recurses),
                    "what EXCEPT takes away, or EXCEPT ALL");
        } else {
            refuseIf(
                    !(node instanceof Filter
                            || node instanceof Union
                            || node instanceof Intersect
                            || node instanceof Uncollect
                            || node instanceof TableScan),
                    "an operator that needs all of its rows");
        }
    }

    /** Removes the subqueries that the condition only asks to have a row. */
    private static void removePositive(RexNode condition, List<RexSubQuery> subqueries) {
        if (condition.isA(SqlKind.AND) || condition.isA(SqlKind.OR)) {
            ((RexCall) condition).getOperands().forEach(operand -> removePositive(operand, subqueries));
        } else if (condition instanceof RexSubQuery subquery
                && condition.isA(Set.of(SqlKind.EXISTS, SqlKind.IN, SqlKind.SOME))) {
            subqueries.remove(subquery);
        }
    }

    private void refuseIf(boolean found, String where) {
        if (found) {
            throw new InputException(
                    Code.NOT_STRATIFIED,
                    place,
                    "this branch is not monotone: it reads its own recursion inside " + where,
                    "apply that in the query that reads the recursion; UNION already stops at rows that were found before, and rules can keep a min or max");
        }
    }
}
