package dev.hornbeam.sql.bind;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses a step in which more rows of the recursion could mean fewer results, since it then has no one answer. */
final class MonotoneCheck {
    private final Recursion recursion;
    private int reads;
    private boolean inSubquery;

    /** What PostgreSQL applies to each round's rows by themselves. It has a meaning only if the step is linear. */
    private @Nullable String byRound;

    MonotoneCheck(Recursion recursion) {
        this.recursion = recursion;
    }

    /** Whether the step reads the recursion just once, in its FROM. */
    boolean isLinear(Rel step) {
        check(step);
        boolean linear = reads <= 1 && !inSubquery;
        if (!linear && recursion.keepsDuplicates()) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "under UNION ALL a branch can read the recursion once, in its FROM; otherwise nothing says how often a row counts",
                    "write UNION, which allows it");
        }
        refuseIf(!linear && byRound != null, String.valueOf(byRound));
        return linear;
    }

    private void check(Rel relation) {
        if (!recursion.isReadBy(relation)) {
            return;
        }
        for (Expr expression : relation.expressions()) {
            check(expression, relation instanceof Rel.Filter);
        }
        if (relation instanceof Rel.Working) {
            reads++;
        } else if (relation instanceof Rel.Reference reference) {
            check(reference.common().query.rows());
        } else if (relation instanceof Rel.Recursive) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "this recursion reads another that it stands inside",
                    "put both in one WITH RECURSIVE");
        } else if (relation instanceof Rel.Grouping grouping) {
            refuseIf(
                    recursion.isReadBy(grouping.input())
                            && (!grouping.aggregates().isEmpty()
                                    || grouping.sets().stream().anyMatch(Set::isEmpty)),
                    "an aggregate");
        } else if (relation instanceof Rel.Join join) {
            refuseIf(join.optional() && recursion.isReadBy(join.right()), "the optional side of an outer join");
        } else if (relation instanceof Rel.SetOperation set && set.kind() == Rel.SetOperation.Kind.EXCEPT) {
            refuseIf(
                    recursion.isReadBy(set.inputs().get(1)) || !(set.inputs().get(0) instanceof Rel.Distinct),
                    "what EXCEPT takes away, or EXCEPT ALL");
        } else if (relation instanceof Rel.Window) {
            byRound = "a window function";
        } else if (relation instanceof Rel.Limit) {
            byRound = "LIMIT or OFFSET";
        } else if (relation instanceof Rel.Distinct distinct && !distinct.whole()) {
            byRound = "DISTINCT ON";
        }
        relation.inputs().forEach(this::check);
    }

    /** A subquery is {@code positive} where a condition only asks it to have a row. */
    private void check(Expr expression, boolean positive) {
        if (expression instanceof Expr.Subquery subquery && recursion.isReadBy(subquery.rows())) {
            refuseIf(
                    !positive
                            || (subquery.kind() != Expr.Subquery.Kind.EXISTS
                                    && subquery.kind() != Expr.Subquery.Kind.ANY),
                    "a subquery under NOT, NOT IN, NOT EXISTS or ALL, or one that gives a value");
            inSubquery = true;
            check(subquery.rows());
        } else if (expression instanceof Expr.Subquery subquery) {
            check(subquery.value(), false);
        }
        boolean connects = expression instanceof Expr.Control control
                && (control.kind() == Expr.Control.Kind.AND || control.kind() == Expr.Control.Kind.OR);
        expression.arguments().forEach(argument -> check(argument, positive && connects));
    }

    private static void refuseIf(boolean found, String where) {
        if (found) {
            throw new InputException(
                    Code.NOT_STRATIFIED,
                    "this branch is not monotone: it reads its own recursion inside " + where,
                    "apply that in the query that reads the recursion; UNION already stops at rows that were found before, and rules can keep a min or max");
        }
    }
}
