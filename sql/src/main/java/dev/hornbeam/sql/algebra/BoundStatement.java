package dev.hornbeam.sql.algebra;

import dev.hornbeam.sql.type.DataType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query or a write with its names resolved. The first slot holds its execution, and the next its parameters.
 *
 * @param uses for each parameter, its own type or else the one that its first use asks for
 * @param prelude what is worked out from the parameters, once
 * @param writes all of these see the same snapshot, and the result comes after them
 * @param result null for a write that returns only a count, which is that of the last of {@code writes}
 * @param sources what a view of this query finds the columns by
 * @param names what PostgreSQL would call the columns
 */
public record BoundStatement(
        int slots,
        List<DataType> parameters,
        List<DataType> uses,
        List<Definition> prelude,
        List<Modification> writes,
        @Nullable BoundQuery result,
        List<String> labels,
        List<String> sources,
        List<String> names) {
    public static final Expr.Variable EXECUTION = new Expr.Variable(0, DataType.INTERNAL, "the statement");

    public List<Expr.Variable> resultColumns() {
        return result == null ? List.of() : result.columns();
    }
}
