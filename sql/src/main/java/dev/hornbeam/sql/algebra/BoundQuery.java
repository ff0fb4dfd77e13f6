package dev.hornbeam.sql.algebra;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A relation, and the variables that are its columns. */
public record BoundQuery(Rel rows, List<Expr.Variable> columns) {
    /** Keeps the rows that meet a condition on {@code outer}, which stand for the columns. */
    public BoundQuery where(Expr condition, List<Expr.Variable> outer) {
        Map<Expr, Expr> own = new HashMap<>();
        IntStream.range(0, outer.size()).forEach(i -> own.put(outer.get(i), columns.get(i)));
        return new BoundQuery(new Rel.Filter(rows, Exprs.replace(condition, own)), columns);
    }
}
