package dev.hornbeam.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns that SEARCH and CYCLE add to a recursion, each of which a step works out from the row that it came from. */
record Trails(BindingContext binding, Form.CommonTable table, List<Field> shape) {
    /** Their names, with nulls of their types. */
    List<Field> added() {
        List<String> names = new ArrayList<>();
        if (table.search() != null) {
            names.add(table.search().column());
        }
        if (table.cycle() != null) {
            names.addAll(List.of(table.cycle().mark(), table.cycle().path()));
        }
        List<Expr> values = first(shape.stream().map(Field::value).toList());
        return IntStream.range(0, names.size())
                .mapToObj(i -> new Field(
                        table.name(),
                        names.get(i),
                        new Expr.Constant(null, values.get(i).type())))
                .toList();
    }

    BoundQuery seed(BoundQuery seed) {
        return extend(seed.rows(), seed, first(List.copyOf(seed.columns())));
    }

    private List<Expr> first(List<Expr> row) {
        List<Expr> values = new ArrayList<>();
        if (table.search() != null) {
            values.add(
                    table.search().depthFirst()
                            ? path(row, table.search().by())
                            : level(
                                    new Expr.Constant(0L, DataType.BIGINT),
                                    row,
                                    table.search().by()));
        }
        if (table.cycle() != null) {
            values.addAll(
                    List.of(marks(table.cycle()).get(1), path(row, table.cycle().by())));
        }
        return values;
    }

    BoundQuery step(BoundQuery step, Expr.Variable working) {
        if (table.search() == null && table.cycle() == null) {
            return step;
        }
        List<Expr.Variable> before = readBy(step.rows(), working)
                .findFirst()
                .orElseThrow(() -> Failures.unsupported(
                        "SEARCH or CYCLE in a recursion that is not read in the FROM of its own branch"))
                .columns();
        Iterator<Expr.Variable> earlier =
                before.subList(shape.size(), before.size()).iterator();
        List<Expr> row = List.copyOf(step.columns());
        List<Expr> values = new ArrayList<>();
        Rel rows = step.rows();
        if (table.search() != null) {
            values.add(
                    table.search().depthFirst()
                            ? binding.typing.call(
                                    "||",
                                    earlier.next(),
                                    path(row, table.search().by()))
                            : level(
                                    Exprs.call(
                                            "deeper",
                                            List.of(earlier.next()),
                                            DataType.BIGINT,
                                            a -> (Long) requireNonNull(a.list(0).get(0)) + 1),
                                    row,
                                    table.search().by()));
        }
        if (table.cycle() != null) {
            List<Expr> marks = marks(table.cycle());
            rows = new Rel.Filter(rows, binding.typing.call("<>", earlier.next(), marks.get(0)));
            Expr trail = earlier.next();
            Expr last = path(row, table.cycle().by());
            values.addAll(List.of(
                    Exprs.choose(binding.typing.call("@>", trail, last), marks.get(0), marks.get(1)),
                    binding.typing.call("||", trail, last)));
        }
        return extend(rows, step, values);
    }

    private static Stream<Rel> readBy(Rel relation, Expr.Variable working) {
        return relation instanceof Rel.Working read && read.rows().equals(working)
                ? Stream.of(relation)
                : relation instanceof Rel.SetOperation
                                || relation instanceof Rel.Grouping
                                || relation instanceof Rel.Distinct
                        ? Stream.empty()
                        : relation.inputs().stream().flatMap(input -> readBy(input, working));
    }

    private BoundQuery extend(Rel rows, BoundQuery branch, List<Expr> more) {
        return binding.project(
                        rows,
                        Stream.concat(branch.columns().stream(), more.stream())
                                .map(value -> new Field("", "trail", value))
                                .toList())
                .query();
    }

    private List<Expr> marks(Form.Cycle cycle) {
        return binding.typing.unify(
                new ExprBinder(binding, Scope.EMPTY).all(List.of(cycle.marked(), cycle.unmarked())));
    }

    private Expr path(List<Expr> row, List<String> by) {
        Expr key = Exprs.row(pick(row, by));
        return Exprs.array(List.of(key), key.type());
    }

    private Expr level(Expr depth, List<Expr> row, List<String> by) {
        return Exprs.row(Stream.concat(Stream.of(depth), pick(row, by).stream()).toList());
    }

    private List<Expr> pick(List<Expr> row, List<String> names) {
        Scope scope = new Scope(
                null, new Bound(Rel.Values.UNIT, shape).on(Rel.Values.UNIT, row).fields());
        return names.stream()
                .map(name -> scope.column("", name).orElseThrow(() -> scope.noSuchColumn("", name)))
                .toList();
    }
}
