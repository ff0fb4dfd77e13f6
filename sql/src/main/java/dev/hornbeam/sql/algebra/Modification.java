package dev.hornbeam.sql.algebra;

import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A write, in the form of MERGE: for each of some rows, the first action whose test holds.
 *
 * @param target the table's columns and its stored row. They hold the row that is changed, and for {@code returning} the new one.
 * @param onceOnly whether a second match of a row is an error, and not just ignored
 * @param returned the slot that gets the rows of {@code returning}
 */
public record Modification(
        TableDefinition table,
        Rel rows,
        List<Expr.Variable> target,
        List<Action> actions,
        boolean onceOnly,
        @Nullable Upsert upsert,
        List<Expr> returning,
        Expr.Variable returned) {
    public enum Kind {
        INSERT,
        UPDATE,
        DELETE,
        NOTHING
    }

    /** {@code values} are by the position of their column. */
    public record Action(Kind kind, Expr test, Map<Integer, Expr> values) {
        public List<Expr> expressions() {
            return Stream.concat(Stream.of(test), values.values().stream()).toList();
        }
    }

    /** What happens to a row that has one of the keys already. {@code excluded} holds the row that was to be inserted. */
    public record Upsert(List<Constraint.Key> keys, List<Expr.Variable> excluded, Action action) {}

    public List<Expr> expressions() {
        return Stream.concat(
                        Stream.concat(
                                        actions.stream(),
                                        Stream.ofNullable(upsert).map(Upsert::action))
                                .flatMap(action -> action.expressions().stream()),
                        returning.stream())
                .toList();
    }
}
