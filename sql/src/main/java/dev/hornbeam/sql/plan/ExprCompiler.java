package dev.hornbeam.sql.plan;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.function.Comparisons;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.Evaluators;
import dev.hornbeam.sql.type.Datums;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** Turns an expression into closures. */
record ExprCompiler(Function<Expr.Subquery, Evaluator> subqueries) {
    /** Comparing a shorter one is part of the work of its row. */
    private static final int LONG_TEXT = 256;

    /** For where there is no plan, as in a CHECK. */
    public static final ExprCompiler WITHOUT_SUBQUERIES = new ExprCompiler(subquery -> {
        throw Failures.unsupported("a subquery here");
    });

    public Evaluator compile(Expr expression) {
        if (expression instanceof Expr.Constant constant) {
            Object value = constant.value();
            return frame -> value;
        } else if (expression instanceof Expr.Variable variable) {
            int slot = variable.slot();
            return frame -> frame.slots[slot];
        } else if (expression instanceof Expr.Subquery subquery) {
            return subqueries.apply(subquery);
        }
        Evaluator[] parts = expression.arguments().stream().map(this::compile).toArray(Evaluator[]::new);
        if (expression instanceof Expr.Call call) {
            return Exprs.isCall(call, "same") ? parts[0] : call(call.routine(), parts);
        }
        return switch (((Expr.Control) expression).kind()) {
            case AND -> Evaluators.connective(parts, false);
            case OR -> Evaluators.connective(parts, true);
            case CASE -> Evaluators.choice(parts);
            case COALESCE -> Evaluators.coalesce(parts);
            case LET -> {
                int slot = ((Expr.Variable) expression.arguments().get(0)).slot();
                yield frame -> {
                    frame.slots[slot] = parts[1].evaluate(frame);
                    return parts[2].evaluate(frame);
                };
            }
        };
    }

    private static Evaluator call(Routine routine, Evaluator[] arguments) {
        IntPredicate comparison = Comparisons.OPERATORS.get(routine.name());
        if (comparison != null) {
            return frame -> {
                Object left = arguments[0].evaluate(frame);
                Object right = arguments[1].evaluate(frame);
                if (left instanceof String text && text.length() > LONG_TEXT) {
                    frame.temporaries.meter.spendOnBytes(text.length());
                }
                return left == null || right == null ? null : (Object) comparison.test(Datums.compare(left, right));
            };
        }
        return frame -> routine.call(frame.temporaries, arguments, Evaluator.all(arguments, frame));
    }
}
