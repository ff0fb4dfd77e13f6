package dev.hornbeam.sql.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.value.Type;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.CommonQuery;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Moves conditions into a relation that a block does not look into, where that changes no answer. */
final class Pushdown {
    private final References references;
    private final IdentityHashMap<Recursion, Set<Integer>> handedOn = new IdentityHashMap<>();
    private final Map<CommonQuery, Boolean> recursive = new HashMap<>();

    /** {@code rest} are the conditions that could not be moved. */
    record Pushed(Rel relation, List<Expr> rest) {}

    Pushdown(References references) {
        this.references = references;
    }

    Pushed into(Rel relation, List<Expr> conditions) {
        BitSet closed = Slots.filled(relation);
        open(relation).forEach(column -> closed.clear(column.slot()));
        Map<Boolean, List<Expr>> movable = conditions.stream()
                .collect(Collectors.partitioningBy(
                        test -> !Slots.free(test).intersects(closed) && !Exprs.hasSubquery(test)));
        List<Expr> moved = requireNonNull(movable.get(true));
        return moved.isEmpty() || open(relation).isEmpty()
                ? new Pushed(relation, conditions)
                : new Pushed(push(relation, Exprs.and(moved)), requireNonNull(movable.get(false)));
    }

    /** The columns on which a condition may be tested sooner. */
    private List<Expr.Variable> open(Rel relation) {
        if (relation instanceof Rel.SetOperation) {
            return relation.columns();
        } else if (relation instanceof Rel.Sort sort) {
            return visible(sort.input());
        } else if (relation instanceof Rel.Distinct distinct) {
            return variables(distinct.expressions().stream());
        } else if (relation instanceof Rel.Window window) {
            return variables(window.calls().keySet().iterator().next().partition().stream()
                    .filter(key -> window.calls().keySet().stream()
                            .allMatch(call -> call.partition().contains(key))));
        } else if (relation instanceof Rel.Grouping grouping) {
            return IntStream.range(0, grouping.keys().size())
                    .filter(key -> grouping.sets().stream().allMatch(set -> set.contains(key)))
                    .mapToObj(key -> grouping.keys().get(key).variable())
                    .toList();
        } else if (relation instanceof Rel.Recursive rounds) {
            return handedOn(rounds.recursion()).stream()
                    .map(rounds.columns()::get)
                    .toList();
        }
        // Other readers of a query share its rows. That is given up only to bind a recursion.
        return relation instanceof Rel.Reference reference && !reference.common().materialized && recurses(reference)
                ? reference.columns()
                : List.of();
    }

    private Rel push(Rel relation, Expr condition) {
        if (relation instanceof Rel.SetOperation set) {
            return new Rel.SetOperation(
                    set.kind(),
                    IntStream.range(0, set.branches().size())
                            .mapToObj(
                                    i -> i > 0 && set.kind() != Rel.SetOperation.Kind.UNION && Exprs.mayFail(condition)
                                            ? set.branches().get(i)
                                            : set.branches().get(i).where(condition, set.columns()))
                            .toList(),
                    set.columns());
        } else if (relation instanceof Rel.Sort sort) {
            return new Rel.Sort(new Rel.Filter(sort.input(), condition), sort.keys());
        } else if (relation instanceof Rel.Distinct distinct) {
            return new Rel.Distinct(
                    new Rel.Filter(distinct.input(), condition), distinct.expressions(), distinct.whole());
        } else if (relation instanceof Rel.Window window) {
            return new Rel.Window(new Rel.Filter(window.input(), condition), window.calls());
        } else if (relation instanceof Rel.Grouping grouping) {
            Map<Expr, Expr> keys = new HashMap<>();
            grouping.keys().forEach(key -> keys.put(key.variable(), key.value()));
            return new Rel.Grouping(
                    new Rel.Filter(grouping.input(), Exprs.replace(condition, keys)),
                    grouping.keys(),
                    grouping.sets(),
                    grouping.setNumber(),
                    grouping.aggregates());
        } else if (relation instanceof Rel.Recursive rounds) {
            Recursion old = rounds.recursion();
            Recursion.Member member = old.members().get(0);
            List<BoundQuery> seeds = member.seeds().stream()
                    .map(seed -> seed.where(condition, rounds.columns()))
                    .toList();
            return new Rel.Recursive(
                    new Recursion(
                            List.of(new Recursion.Member(
                                    member.name(), member.working(), member.types(), seeds, member.steps())),
                            old.keepsDuplicates(),
                            old.linear(),
                            old.place()),
                    0,
                    rounds.columns());
        }
        Rel.Reference reference = (Rel.Reference) relation;
        return new Rel.SetOperation(
                Rel.SetOperation.Kind.UNION,
                List.of(reference.common().query.where(condition, reference.columns())),
                reference.columns());
    }

    /** Whether a key in this column would get as far as a table or rules, and so save work. */
    boolean reaches(Rel relation, Expr value, java.util.function.Predicate<Rel> asksRules) {
        Expr.Variable column = Keys.column(value).orElse(null);
        if (column == null || !Slots.filled(relation).get(column.slot())) {
            return false;
        } else if (relation instanceof Rel.Table || asksRules.test(relation)) {
            return keyable(relation).contains(column);
        } else if (relation instanceof Rel.Join
                || relation instanceof Rel.Filter
                || relation instanceof Rel.Compute
                || (relation instanceof Rel.Reference reference && references.isOnly(reference))) {
            QueryBlock block = new QueryBlock(relation, references);
            return !Slots.isVolatile(relation)
                    && block.leaves.stream()
                            .anyMatch(leaf ->
                                    !leaf.optional() && reaches(leaf.relation(), block.expand(column), asksRules));
        } else if (!open(relation).contains(column)) {
            return false;
        } else if (relation instanceof Rel.Unary unary) {
            return reaches(unary.input(), column, asksRules);
        }
        List<BoundQuery> branches = relation instanceof Rel.SetOperation set
                ? set.branches()
                : relation instanceof Rel.Recursive rounds
                        ? rounds.recursion().members().get(0).seeds()
                        : List.of(((Rel.Reference) relation).common().query);
        return branches.stream()
                .allMatch(branch -> reaches(
                        branch.rows(), branch.columns().get(relation.columns().indexOf(column)), asksRules));
    }

    /** The columns of a table or of rules whose values SQL sees as they are. One that mixes types is seen as text. */
    static List<Expr.Variable> keyable(Rel source) {
        return IntStream.range(0, source.columns().size())
                .filter(i -> !(source instanceof Rel.Derived derived)
                        || (i < derived.declared().size()
                                && derived.declared().get(i).type() != Type.ANY))
                .mapToObj(source.columns()::get)
                .filter(column -> column.type().isStorable())
                .toList();
    }

    /** Whether it reads rules or a recursion, whose whole may be far larger than the tables. */
    boolean recurses(Rel relation) {
        boolean[] found = {false};
        Slots.walk(
                relation,
                part -> found[0] |= part instanceof Rel.Derived
                        || part instanceof Rel.Recursive
                        || (part instanceof Rel.Reference reference && recurses(reference.common())));
        return found[0];
    }

    private boolean recurses(CommonQuery common) {
        if (!recursive.containsKey(common)) {
            recursive.put(common, recurses(common.query.rows()));
        }
        return recursive.getOrDefault(common, false);
    }

    /** The columns that every step copies from the row it starts from, so that a condition on them is one on the seeds. */
    private Set<Integer> handedOn(Recursion recursion) {
        return handedOn.computeIfAbsent(recursion, unused -> {
            Recursion.Member member = recursion.members().get(0);
            Set<Integer> columns = IntStream.range(
                            0,
                            recursion.members().size() == 1 && recursion.linear()
                                    ? member.types().size()
                                    : 0)
                    .boxed()
                    .collect(Collectors.toSet());
            for (BoundQuery step : member.steps()) {
                QueryBlock block = new QueryBlock(step.rows(), references);
                List<Expr.Variable> read = block.leaves.stream()
                        .map(QueryBlock.Leaf::relation)
                        .filter(leaf -> leaf instanceof Rel.Working working
                                && working.rows().equals(member.working()))
                        .findFirst()
                        .map(Rel::columns)
                        .orElse(List.of());
                columns.removeIf(column -> read.isEmpty()
                        || !block.expand(step.columns().get(column)).equals(read.get(column)));
            }
            return columns;
        });
    }

    static List<Expr.Variable> visible(Rel relation) {
        return Stream.concat(
                        relation.columns().stream(),
                        relation.inputs().stream().flatMap(input -> visible(input).stream()))
                .toList();
    }

    private static List<Expr.Variable> variables(Stream<Expr> expressions) {
        return expressions
                .filter(Expr.Variable.class::isInstance)
                .map(Expr.Variable.class::cast)
                .toList();
    }
}
