package dev.hornbeam.sql.plan;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.sql.algebra.AggregateCall;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.algebra.Definition;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.algebra.WindowCall;
import dev.hornbeam.sql.function.Routine;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.Grouper;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.run.Operators;
import dev.hornbeam.sql.run.Rounds;
import dev.hornbeam.sql.run.RowBuffer;
import dev.hornbeam.sql.run.Spool;
import dev.hornbeam.sql.run.Windower;
import dev.hornbeam.sql.type.DataType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gives each kind of relation its operator. */
final class RelationPlanner {
    /** A guess at how many rounds a recursion runs. */
    private static final double ROUNDS = 1000;

    private static final Expr NULL = new Expr.Constant(null, DataType.BIGINT);

    private final Planning planning;
    private final Map<CommonQuery, Spool> shared = new HashMap<>();

    RelationPlanner(Planning planning) {
        this.planning = planning;
    }

    Operator plan(Rel relation, Demand demand) {
        planning.budget.check();
        return new BlockPlanner(new QueryBlock(relation, planning.references), demand, planning).plan();
    }

    /** For a relation that stands in a block as a leaf. */
    Operator planLeaf(Rel leaf, Demand demand) {
        int[] columns = Slots.of(leaf.columns());
        if (leaf instanceof Rel.Values values) {
            planning.explainer.note(() -> values.rows().size() + " rows of values");
            return Operators.values(
                    values.rows().stream()
                            .map(row -> planning.compileAll(row, demand.runs()))
                            .toList(),
                    columns);
        } else if (leaf instanceof Rel.Generate generate) {
            planning.explainer.note(() -> "rows of " + describe(generate.expressions()));
            return Operators.generate(planning.compileAll(generate.expressions(), demand.runs()), columns);
        } else if (leaf instanceof Rel.Working working) {
            planning.explainer.note(() -> "the latest rows of " + working.rows().name());
            return RowBuffer.scan(working.rows().slot(), columns);
        } else if (leaf instanceof Rel.Reference reference) {
            return share(reference.common(), demand).into(columns);
        } else if (leaf instanceof Rel.Recursive recursive) {
            return rounds(recursive, demand);
        } else if (leaf instanceof Rel.SetOperation set) {
            return combine(set, demand);
        } else if (leaf instanceof Rel.Grouping grouping) {
            return group(grouping, demand);
        } else if (leaf instanceof Rel.Window window) {
            return window(window, demand);
        } else if (leaf instanceof Rel.Sort sort) {
            return sort(sort, NULL, demand);
        } else if (leaf instanceof Rel.Limit limit) {
            return limit(limit, demand);
        } else if (leaf instanceof Rel.Distinct distinct) {
            Operator input = plan(distinct.input(), demand.also(distinct.expressions()));
            planning.explainer.note(() -> "distinct " + describe(distinct.expressions()));
            return Operators.distinct(input, perRow(distinct.expressions(), distinct.input(), demand));
        }
        return plan(leaf, demand);
    }

    private Evaluator[] perRow(List<? extends Expr> expressions, Rel input, Demand demand) {
        return planning.compileAll(
                expressions,
                expressions.stream().anyMatch(Exprs::hasSubquery)
                        ? demand.times(planning.estimates.rows(input)).runs()
                        : 1);
    }

    private Spool share(CommonQuery common, Demand demand) {
        Spool spool = shared.get(common);
        if (spool != null) {
            planning.explainer.note(() -> "the kept rows of " + common.name);
            return spool;
        }
        BitSet free = Slots.free(common.query.rows());
        Demand own = new Demand(
                Slots.free(common.query.columns()),
                Slots.within(free, planning.fixed) ? 1 : demand.times(1).runs(),
                demand.mayStop());
        spool = new Spool(
                planning.explainer.under(() -> "keep the rows of " + common.name, () -> plan(common.query.rows(), own)),
                Slots.of(common.query.columns()),
                free);
        shared.put(common, spool);
        return spool;
    }

    private Operator rounds(Rel.Recursive recursive, Demand demand) {
        Recursion recursion = recursive.recursion();
        return planning.explainer.under(
                () -> "rounds of " + recursion.members().get(recursive.member()).name()
                        + (recursion.keepsDuplicates() ? ", keeping duplicates" : ""),
                () -> {
                    List<Rounds.Branch> seeds = branches(recursion, Recursion.Member::seeds, "first:", demand);
                    List<Rounds.Branch> steps =
                            branches(recursion, Recursion.Member::steps, "each round:", demand.times(ROUNDS));
                    return new Rounds(
                            recursive,
                            seeds,
                            steps,
                            recursion.members().stream()
                                    .flatMap(member -> member.steps().stream())
                                    .allMatch(step -> isRowByRow(step.rows(), recursion)));
                });
    }

    private static boolean isRowByRow(Rel step, Recursion recursion) {
        boolean[] windowed = {false};
        Slots.walk(
                step,
                part -> windowed[0] |=
                        (part instanceof Rel.Window || part instanceof Rel.Distinct || part instanceof Rel.Limit)
                                && recursion.isReadBy(part));
        return !windowed[0] && !Slots.isVolatile(step);
    }

    private List<Rounds.Branch> branches(
            Recursion recursion, Function<Recursion.Member, List<BoundQuery>> queries, String heading, Demand demand) {
        List<Rounds.Branch> branches = new ArrayList<>();
        for (int member = 0; member < recursion.members().size(); member++) {
            for (BoundQuery query : queries.apply(recursion.members().get(member))) {
                branches.add(new Rounds.Branch(
                        member,
                        planning.explainer.under(() -> heading, () -> plan(query.rows(), demand.only(query.columns()))),
                        query.columns()));
            }
        }
        return branches;
    }

    private Operator combine(Rel.SetOperation set, Demand demand) {
        boolean isUnion = set.kind() == Rel.SetOperation.Kind.UNION;
        List<Integer> positions = IntStream.range(0, set.columns().size())
                .filter(i ->
                        !isUnion || demand.needed().get(set.columns().get(i).slot()))
                .boxed()
                .toList();
        int[] into = Slots.of(positions.stream().map(set.columns()::get).toList());
        List<Operator> branches = new ArrayList<>();
        for (BoundQuery branch : set.branches()) {
            List<Expr.Variable> from =
                    positions.stream().map(branch.columns()::get).toList();
            Operator rows = planning.explainer.under(
                    () -> "a branch of " + set.kind(), () -> plan(branch.rows(), demand.only(from)));
            // A lone branch is a WITH query, whose slots other readers use too.
            branches.add(
                    Operators.moving(rows, Slots.of(from), into, set.branches().size() == 1));
        }
        return isUnion
                ? Operators.concat(branches)
                : Operators.matching(
                        branches.get(0), branches.get(1), into, set.kind() == Rel.SetOperation.Kind.INTERSECT);
    }

    private Operator group(Rel.Grouping grouping, Demand demand) {
        Operator input =
                plan(grouping.input(), demand.only(grouping.expressions()).stopping(false));
        List<Expr> keys = grouping.keys().stream().map(Definition::value).toList();
        List<AggregateCall> calls = List.copyOf(grouping.aggregates().keySet());
        planning.explainer.note(() -> keys.isEmpty() ? "aggregate" : "group by " + describe(keys));
        return new Grouper(
                input,
                List.of(perRow(keys, grouping.input(), demand)),
                grouping.sets(),
                calls,
                calls.stream()
                        .map(call -> perRow(call.expressions(), grouping.input(), demand))
                        .toList(),
                grouping.columns());
    }

    private Operator window(Rel.Window window, Demand demand) {
        Demand inner = demand.also(window.expressions()).stopping(false);
        Operator rows = plan(window.input(), inner);
        int[] slots = inner.from(window.input());
        for (Map.Entry<WindowCall, Expr.Variable> call : window.calls().entrySet()) {
            slots = IntStream.concat(
                            Arrays.stream(slots), IntStream.of(call.getValue().slot()))
                    .toArray();
            planning.explainer.note(() -> "window of " + call.getKey().function());
            rows = new Windower(
                    rows, call.getKey(), perRow(call.getKey().expressions(), window.input(), demand), slots);
        }
        return rows;
    }

    private Operator sort(Rel.Sort sort, Expr wanted, Demand demand) {
        Operator input = plan(sort.input(), demand.also(sort.expressions()).stopping(false));
        int[] slots = demand.from(sort.input());
        Stream<Evaluator> carried = Arrays.stream(slots).mapToObj(slot -> frame -> frame.slots[slot]);
        planning.explainer.note(() -> "sort by " + describe(sort.expressions()));
        return Operators.sort(
                input,
                slots,
                Stream.concat(carried, Arrays.stream(perRow(sort.expressions(), sort.input(), demand)))
                        .toArray(Evaluator[]::new),
                sort.keys(),
                planning.compile(wanted, 1));
    }

    private Operator limit(Rel.Limit limit, Demand demand) {
        Demand inner = demand.also(limit.ties()).stopping(true);
        Expr wanted = Exprs.call(
                "rows wanted",
                List.of(limit.offset(), limit.count()),
                DataType.BIGINT,
                a -> {
                    long sum = a.orNull(1) == null ? -1 : a.integer(1) + (a.orNull(0) == null ? 0 : a.integer(0));
                    return sum < 0 ? null : (Object) sum;
                },
                Routine.Trait.TAKES_NULLS);
        Operator input =
                limit.input() instanceof Rel.Sort sort && limit.ties().isEmpty() && Exprs.isCheapToRepeat(wanted)
                        ? sort(sort, wanted, inner)
                        : plan(limit.input(), inner);
        planning.explainer.note(() -> "limit " + Exprs.print(limit.count()));
        return Operators.limit(
                input,
                planning.compile(limit.offset(), demand.runs()),
                planning.compile(limit.count(), demand.runs()),
                planning.compileAll(limit.ties(), demand.runs()));
    }

    private static String describe(List<? extends Expr> expressions) {
        return expressions.stream().map(Exprs::print).collect(joining(", "));
    }
}
