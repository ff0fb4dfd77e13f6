package dev.hornbeam.sql.algebra;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.storage.store.Structure;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Rows, each of which is a filling of some slots. A relation may read slots that one around it, or to its left, has filled. */
public sealed interface Rel {

    default List<Rel> inputs() {
        return List.of();
    }

    default List<? extends Expr> expressions() {
        return List.of();
    }

    /** The variables that this fills, besides those that its inputs do. */
    default List<Expr.Variable> columns() {
        return List.of();
    }

    /** A relation that works on the rows of one other. */
    sealed interface Unary extends Rel {
        Rel input();

        @Override
        default List<Rel> inputs() {
            return List.of(input());
        }
    }

    /** The last column is the stored row itself, for a statement that changes it. */
    record Table(Structure.Layout layout, List<Expr.Variable> columns) implements Rel {}

    /** A relation that the stored rules define. */
    record Derived(String predicate, List<Column> declared, List<Expr.Variable> columns) implements Rel {}

    record Reference(CommonQuery common, List<Expr.Variable> columns) implements Rel {}

    record Recursive(Recursion recursion, int member, List<Expr.Variable> columns) implements Rel {
        @Override
        public List<Rel> inputs() {
            return recursion.members().stream()
                    .flatMap(each -> each.branches().stream())
                    .map(BoundQuery::rows)
                    .toList();
        }
    }

    /** The rows that a slot holds: the last round's, or those that a write returned. */
    record Working(Expr.Variable rows, List<Expr.Variable> columns) implements Rel {
        @Override
        public List<Expr> expressions() {
            return List.of(rows);
        }
    }

    record Values(List<List<Expr>> rows, List<Expr.Variable> columns) implements Rel {
        /** One row that fills nothing. */
        public static final Rel UNIT = new Values(List.of(List.of()), List.of());

        @Override
        public List<Expr> expressions() {
            return rows.stream().flatMap(List::stream).toList();
        }
    }

    /** Functions that return sets, side by side. The last column counts the rows. */
    record Generate(List<Expr> expressions, List<Expr.Variable> columns) implements Rel {}

    record Filter(Rel input, Expr condition) implements Unary {
        @Override
        public List<Expr> expressions() {
            return List.of(condition);
        }
    }

    record Compute(Rel input, List<Definition> definitions) implements Unary {
        @Override
        public List<Expr> expressions() {
            return definitions.stream().map(Definition::value).toList();
        }

        @Override
        public List<Expr.Variable> columns() {
            return definitions.stream().map(Definition::variable).toList();
        }
    }

    /** For each left row, the right ones. If they are {@code optional} and there are none, a row of nulls. */
    record Join(Rel left, Rel right, boolean optional) implements Rel {
        @Override
        public List<Rel> inputs() {
            return List.of(left, right);
        }
    }

    /** A key that is a variable keeps its slot. Each set holds positions among the keys, and {@code setNumber} tells which a row is of. */
    record Grouping(
            Rel input,
            List<Definition> keys,
            List<Set<Integer>> sets,
            Expr.Variable setNumber,
            Map<AggregateCall, Expr.Variable> aggregates)
            implements Unary {
        @Override
        public List<Expr> expressions() {
            return Stream.concat(
                            keys.stream().map(Definition::value),
                            aggregates.keySet().stream().flatMap(call -> call.expressions().stream()))
                    .toList();
        }

        @Override
        public List<Expr.Variable> columns() {
            return Stream.of(keys.stream().map(Definition::variable).toList(), aggregates.values(), List.of(setNumber))
                    .flatMap(Collection::stream)
                    .toList();
        }
    }

    record Window(Rel input, Map<WindowCall, Expr.Variable> calls) implements Unary {
        @Override
        public List<Expr> expressions() {
            return calls.keySet().stream()
                    .flatMap(call -> call.expressions().stream())
                    .toList();
        }

        @Override
        public List<Expr.Variable> columns() {
            return List.copyOf(calls.values());
        }
    }

    record Sort(Rel input, List<SortKey> keys) implements Unary {
        @Override
        public List<Expr> expressions() {
            return SortKey.values(keys);
        }
    }

    /** The first row with each key. The key is {@code whole} if nothing else is read of a row. */
    record Distinct(Rel input, List<Expr> expressions, boolean whole) implements Unary {}

    /** A null is no offset or no count. Rows that agree with the last in {@code ties} come too, if there are any such keys. */
    record Limit(Rel input, Expr offset, Expr count, List<Expr> ties) implements Unary {
        @Override
        public List<Expr> expressions() {
            return Stream.concat(Stream.of(offset, count), ties.stream()).toList();
        }
    }

    /** With duplicates, as under ALL. Only a union has more than two branches. */
    record SetOperation(Kind kind, List<BoundQuery> branches, List<Expr.Variable> columns) implements Rel {
        public enum Kind {
            UNION,
            INTERSECT,
            EXCEPT
        }

        @Override
        public List<Rel> inputs() {
            return branches.stream().map(BoundQuery::rows).toList();
        }
    }
}
