package dev.hornbeam.sql.tree;

import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A piece of syntax that Calcite has no node for, or none with room for what PostgreSQL allows. */
public sealed interface Form {
    /** The form that a node carries, if it is one of that kind. */
    static <T extends Form> @Nullable T of(@Nullable SqlNode node, Class<T> kind) {
        return node instanceof FormNode carrier && kind.isInstance(carrier.form()) ? kind.cast(carrier.form()) : null;
    }

    /** A query or a write. */
    sealed interface Statement extends Form {}

    record Select(
            boolean distinct,
            List<SqlNode> distinctOn,
            List<SqlNode> items,
            @Nullable SqlNode from,
            @Nullable SqlNode where,
            List<SqlNode> groups,
            @Nullable SqlNode having,
            List<NamedWindow> windows,
            @Nullable SqlNode qualify)
            implements Statement {}

    record Ordered(
            SqlNode query,
            List<SqlNode> order,
            @Nullable SqlNode offset,
            @Nullable SqlNode count,
            boolean withTies) implements Statement {}

    /** An item of WITH. {@code reads} has the names, in lower case, that stand for tables anywhere in its body. */
    record CommonTable(
            String name,
            List<String> columns,
            SqlNode body,
            boolean recursive,
            boolean materialized,
            @Nullable Search search,
            @Nullable Cycle cycle,
            Set<String> reads)
            implements Form {}

    record Search(boolean depthFirst, List<String> by, String column) {}

    record Cycle(List<String> by, String mark, SqlNode marked, SqlNode unmarked, String path) {}

    record FromItem(
            SqlNode source,
            boolean lateral,
            boolean ordinality,
            @Nullable String alias,
            List<String> columns) implements Form {}

    record NamedWindow(String name, WindowSpec window) {}

    /** {@code unit} is rows, range or groups, or empty where no frame is given. */
    record WindowSpec(
            @Nullable String base,
            List<SqlNode> partition,
            List<SqlNode> order,
            String unit,
            Bound start,
            Bound end,
            String exclusion) {
        public static WindowSpec named(String name) {
            return new WindowSpec(name, List.of(), List.of(), "", Bound.FIRST, Bound.CURRENT, "no others");
        }
    }

    /** One end of a frame: before (-1), at (0) or after (1) the current row. Without an offset it is unbounded. */
    record Bound(int side, @Nullable SqlNode offset) {
        public static final Bound FIRST = new Bound(-1, null);
        public static final Bound CURRENT = new Bound(0, null);
    }

    /** A quoted constant, whose type depends on where it stands. */
    record Text(String text) implements Form {}

    record TypeName(String name, List<Integer> sizes, boolean array) {}

    record Cast(SqlNode operand, TypeName type) implements Form {}

    /** {@code units} are none, one, or the two of DAY TO SECOND. */
    record IntervalOf(SqlNode amount, List<String> units) implements Form {}

    /** IN, ANY or ALL. Under ANY and ALL, one item that is not a query may be an array. */
    record Quantified(SqlNode left, String operator, boolean all, List<SqlNode> right, boolean isIn) implements Form {}

    record Case(
            @Nullable SqlNode operand,
            List<When> arms,
            @Nullable SqlNode otherwise) implements Form {}

    record When(List<SqlNode> tests, SqlNode result) {}

    record FunctionCall(
            String name,
            List<SqlNode> arguments,
            boolean distinct,
            List<SqlNode> order,
            boolean withinGroup,
            boolean ignoresNulls,
            @Nullable SqlNode filter,
            @Nullable WindowSpec over)
            implements Form {}

    /** A statement that changes rows. */
    sealed interface Change extends Statement {
        Target target();

        default List<SqlNode> returning() {
            return List.of();
        }
    }

    record Target(SqlIdentifier table, @Nullable String alias) {}

    /** With no {@code rows}, it is one row of defaults. */
    record Insertion(
            List<String> columns,
            boolean overriding,
            @Nullable SqlNode rows) {}

    record Assignment(List<String> columns, SqlNode value) {}

    /** With no {@code assignments}, it does nothing. */
    record OnConflict(
            List<String> key,
            @Nullable String constraint,
            List<Assignment> assignments,
            @Nullable SqlNode where) {}

    record Insert(Target target, Insertion rows, @Nullable OnConflict conflict, List<SqlNode> returning)
            implements Change {}

    record Update(
            Target target,
            List<Assignment> assignments,
            @Nullable SqlNode from,
            @Nullable SqlNode where,
            List<SqlNode> returning)
            implements Change {}

    record Delete(
            Target target,
            @Nullable SqlNode using,
            @Nullable SqlNode where,
            List<SqlNode> returning) implements Change {}

    record Merge(Target target, SqlNode source, SqlNode on, List<MergeClause> clauses) implements Change {}

    record MergeClause(
            boolean matched,
            @Nullable SqlNode test,
            List<Assignment> assignments,
            boolean deletes,
            @Nullable Insertion row) {}
}
