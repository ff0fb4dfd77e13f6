package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Slots;

/**
 * Names the subqueries of a block's equalities that have one value for the whole run, so that each serves as a key just as a constant does.
 *
 * <pre>
 * WHERE p = (SELECT name FROM t WHERE id = 5)     becomes     v := (SELECT …), WHERE p = v
 * </pre>
 */
record FixedSubqueries(QueryBlock block, Planning planning) {
    void name() {
        block.conditions.replaceAll(test -> Exprs.hasSubquery(test)
                        && (Exprs.isCall(test, "=") || Exprs.isCall(test, "= any"))
                        && !Slots.isVolatile(test)
                ? named(test)
                : test);
    }

    /** It does not look inside CASE and its like, which may guard a subquery against an error. */
    private Expr named(Expr expression) {
        if (expression instanceof Expr.Call call) {
            return new Expr.Call(
                    call.routine(), call.arguments().stream().map(this::named).toList());
        } else if (!(expression instanceof Expr.Subquery) || !Slots.within(Slots.free(expression), planning.fixed)) {
            return expression;
        }
        Expr.Variable variable = planning.newFixed("the subquery's value", expression.type());
        block.definitions.add(0, new Definition(variable, expression));
        return variable;
    }
}
