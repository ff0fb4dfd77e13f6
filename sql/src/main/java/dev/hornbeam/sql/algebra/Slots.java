package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.function.Routine;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;

/** Which slots a piece of a statement reads and fills. */
public final class Slots {
    private final BitSet read = new BitSet();
    private final BitSet filled = new BitSet();
    private boolean isVolatile;

    private Slots() {}

    /** The slots that must be filled before it is evaluated. */
    public static BitSet free(Rel relation) {
        return new Slots().visit(relation).free();
    }

    public static BitSet free(Expr expression) {
        return free(List.of(expression));
    }

    public static BitSet free(Collection<? extends Expr> expressions) {
        Slots slots = new Slots();
        expressions.forEach(slots::visit);
        return slots.free();
    }

    private BitSet free() {
        return minus(read, filled);
    }

    public static BitSet filled(Rel relation) {
        return new Slots().visit(relation).filled;
    }

    public static boolean isVolatile(Rel relation) {
        return new Slots().visit(relation).isVolatile;
    }

    public static boolean isVolatile(Expr expression) {
        return new Slots().visit(expression).isVolatile;
    }

    private Slots visit(Rel relation) {
        relation.inputs().forEach(this::visit);
        relation.expressions().forEach(this::visit);
        relation.columns().forEach(column -> filled.set(column.slot()));
        if (relation instanceof Rel.Reference reference) {
            read.or(reference.common().free);
        } else if (relation instanceof Rel.Recursive recursive) {
            recursive
                    .recursion()
                    .members()
                    .forEach(member -> filled.set(member.working().slot()));
        }
        return this;
    }

    private Slots visit(Expr expression) {
        expression.arguments().forEach(this::visit);
        if (expression instanceof Expr.Variable variable) {
            read.set(variable.slot());
        } else if (expression instanceof Expr.Subquery subquery) {
            visit(subquery.rows()).visit(subquery.value());
        } else if (expression instanceof Expr.Call call) {
            isVolatile |= call.routine().is(Routine.Trait.VOLATILE);
        } else if (expression instanceof Expr.Control control && control.kind() == Expr.Control.Kind.LET) {
            filled.set(((Expr.Variable) control.arguments().get(0)).slot());
        }
        return this;
    }

    /** The subqueries of an expression, but not theirs. */
    public static List<Expr.Subquery> subqueries(Expr expression) {
        return expression instanceof Expr.Subquery subquery
                ? List.of(subquery)
                : expression.arguments().stream()
                        .flatMap(argument -> subqueries(argument).stream())
                        .toList();
    }

    /** Visits a relation and all inside it, subqueries too. It does not follow references. */
    public static void walk(Rel relation, Consumer<Rel> visitor) {
        visitor.accept(relation);
        relation.inputs().forEach(input -> walk(input, visitor));
        relation.expressions().forEach(expression -> walk(expression, visitor));
    }

    public static void walk(Expr expression, Consumer<Rel> visitor) {
        for (Expr.Subquery subquery : subqueries(expression)) {
            walk(subquery.rows(), visitor);
            walk(subquery.value(), visitor);
        }
    }

    public static int[] of(List<Expr.Variable> variables) {
        return variables.stream().mapToInt(Expr.Variable::slot).toArray();
    }

    public static BitSet union(BitSet left, BitSet right) {
        BitSet result = (BitSet) left.clone();
        result.or(right);
        return result;
    }

    public static BitSet both(BitSet left, BitSet right) {
        BitSet result = (BitSet) left.clone();
        result.and(right);
        return result;
    }

    public static BitSet minus(BitSet left, BitSet right) {
        BitSet result = (BitSet) left.clone();
        result.andNot(right);
        return result;
    }

    public static boolean within(BitSet some, BitSet all) {
        return minus(some, all).isEmpty();
    }
}
