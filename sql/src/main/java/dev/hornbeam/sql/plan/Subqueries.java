package dev.hornbeam.sql.plan;

import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.Evaluators;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Plans a subquery of an expression that is evaluated about {@code runs} times. */
record Subqueries(Planning planning, double runs) {
    Evaluator compile(Expr.Subquery subquery) {
        if (subquery.kind() == Expr.Subquery.Kind.ANY) {
            return planning.compile(asExistence(subquery), runs);
        }
        BitSet free = Slots.free(subquery);
        boolean correlated = !Slots.within(free, planning.fixed);
        Demand demand = new Demand(
                Slots.free(subquery.value()),
                correlated ? Math.max(2, runs) : 1,
                subquery.kind() == Expr.Subquery.Kind.EXISTS);
        Operator rows = planning.explainer.under(
                () -> correlated ? "subquery, for each row" : "subquery, once",
                () -> planning.relations.plan(subquery.rows(), demand));
        Evaluator value = planning.compile(subquery.value(), demand.times(1).runs());
        Evaluator result = switch (subquery.kind()) {
            case SCALAR -> Evaluators.scalar(rows, value);
            case ARRAY -> Evaluators.array(rows, value);
            case KEYS -> Evaluators.keys(rows, value);
            case EXISTS, ANY -> frame -> rows.open(frame).next();
        };
        return correlated && Slots.isVolatile(subquery) ? result : Evaluators.remembered(result, free);
    }

    /** True if some row passes, else null if some row might. Both questions can then use keys. */
    private static Expr asExistence(Expr.Subquery any) {
        Rel rows = any.rows();
        List<Expr> tests = Exprs.split(any.value(), Expr.Control.Kind.AND);
        List<Keys.Equality> equalities = tests.stream()
                .flatMap(test -> Keys.Equality.of(test, Slots.filled(rows)).stream())
                .toList();
        Expr unknown = Exprs.exists(new Rel.Filter(rows, Exprs.test("is null", any.value())));
        if (equalities.size() == tests.size()
                && equalities.stream()
                        .noneMatch(equality -> equality.inner().type().is(DataType.Kind.ROW))) {
            List<Expr> nulls = new ArrayList<>();
            for (Keys.Equality equality : equalities) {
                nulls.add(Exprs.and(List.of(Exprs.test("is null", equality.outer()), Exprs.exists(rows))));
                nulls.add(Exprs.exists(new Rel.Filter(rows, Exprs.test("is null", equality.inner()))));
            }
            unknown = tests.size() == 1 ? Exprs.or(nulls) : Exprs.and(List.of(Exprs.or(nulls), unknown));
        }
        return Exprs.choose(
                Exprs.exists(new Rel.Filter(rows, any.value())),
                Exprs.TRUE,
                Exprs.choose(unknown, new Expr.Constant(null, DataType.BOOLEAN), Exprs.FALSE));
    }
}
