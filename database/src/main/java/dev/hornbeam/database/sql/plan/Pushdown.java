package dev.hornbeam.database.sql.plan;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;

/**
 * Turns scans into {@link FeedScan}s that know which values their columns must have: from constants, parameters and IN
 * lists, and from the keys of the smaller side of a join. Conditions stay where they are, so this only ever saves work.
 */
final class Pushdown {
    /** A stored table is looked up, and not scanned, for a side that is this many times smaller. */
    private static final int WORTH_AN_INDEX = 8;

    private static final double FILTER_SELECTIVITY = 0.25;

    private final SqlCompiler compiler;

    private final Correlations correlations;

    Pushdown(SqlCompiler compiler, Correlations correlations) {
        this.correlations = correlations;
        this.compiler = compiler;
    }

    /** Rows of {@code node} that do not have one of their {@code wanted} keys are of no use to the caller. */
    RelNode push(RelNode node, Map<Integer, Keys> wanted) {
        Feed feed = Trees.feedOf(node);
        if (feed != null) {
            return compiler.scan(wanted.isEmpty() ? feed : feed.bind(new TreeMap<>(wanted)));
        } else if (node instanceof Correlate correlate) {
            return correlate(correlate, wanted);
        } else if (node instanceof Join join) {
            return join(join, wanted);
        }
        if (asksForAnyRow(node)) {
            RelNode first = LogicalSort.create(
                    push(node.getInput(0), Map.of()),
                    RelCollations.EMPTY,
                    null,
                    node.getCluster().getRexBuilder().makeExactLiteral(BigDecimal.ONE));
            return node.copy(node.getTraitSet(), List.of(first));
        }
        Map<Integer, Keys> below = below(node, wanted);
        return Trees.withInputs(node, input -> push(input, below));
    }

    /** Whether the node groups by constants alone, which is what Calcite makes of EXISTS. One row then says as much as all. */
    private static boolean asksForAnyRow(RelNode node) {
        return node instanceof org.apache.calcite.rel.core.Aggregate grouping
                && grouping.getAggCallList().isEmpty()
                && grouping.getGroupSets().size() == 1
                && grouping.getGroupCount() > 0
                && grouping.getInput() instanceof Project project
                && project.getProjects().stream().allMatch(RexLiteral.class::isInstance);
    }

    /** For an outer row that counts only if a small subquery has a row with the same values, those values are keys. */
    private void addKeysOfSubquery(Correlate correlate, Map<Integer, Keys> onLeft) {
        RelNode node = correlate.getRight();
        while (node instanceof Project || asksForAnyRow(node)) {
            node = node.getInput(0);
        }
        boolean needsMatch =
                correlate.getJoinType() == JoinRelType.INNER || correlate.getJoinType() == JoinRelType.SEMI;
        if (!needsMatch
                || !(node instanceof Filter filter)
                || !(Trees.feedOf(filter.getInput()) instanceof TableFeed table)
                || table.estimate() * WORTH_AN_INDEX >= estimate(correlate.getLeft(), onLeft.keySet())) {
            return;
        }
        Map<Integer, Integer> innerColumns = new TreeMap<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(filter.getCondition())) {
            Keys.equality(conjunct)
                    .forEach((inner, value) -> correlations.to(correlate).stream()
                            .filter(reference -> reference.parameter().equals(SqlTypes.withoutHarmlessCasts(value)))
                            .forEach(reference -> innerColumns.put(reference.column(), inner)));
        }
        Iterator<Keys> keys =
                Keys.ofColumns(table, List.copyOf(innerColumns.values())).iterator();
        innerColumns.keySet().forEach(outer -> onLeft.putIfAbsent(outer, keys.next()));
    }

    private RelNode correlate(Correlate correlate, Map<Integer, Keys> wanted) {
        Map<Integer, Keys> onLeft = new HashMap<>(wanted);
        onLeft.keySet()
                .removeIf(column -> column >= correlate.getLeft().getRowType().getFieldCount());
        addKeysOfSubquery(correlate, onLeft);
        Subplan outer = compiler.implement(push(correlate.getLeft(), onLeft));
        Subplan inner = compiler.implement(push(correlate.getRight(), Map.of()));
        return compiler.scan(new CorrelatedFeed(
                outer,
                inner,
                correlations.to(correlate),
                correlate.getJoinType(),
                correlate.getRowType(),
                estimate(correlate.getLeft(), onLeft.keySet())));
    }

    private static Map<Integer, Keys> below(RelNode node, Map<Integer, Keys> wanted) {
        Map<Integer, Keys> below = new HashMap<>();
        wanted.forEach((column, keys) -> inputColumn(node, column).ifPresent(input -> below.put(input, keys)));
        if (node instanceof Filter filter) {
            below.putAll(Keys.in(filter.getCondition(), node.getCluster().getRexBuilder()));
        }
        return below;
    }

    /** The column of the node's inputs that a column of its own is a copy of, if rows can be dropped there by it. */
    private static OptionalInt inputColumn(RelNode node, int column) {
        if (node instanceof Project project) {
            return !project.containsOver()
                            && SqlTypes.withoutHarmlessCasts(
                                            project.getProjects().get(column))
                                    instanceof RexInputRef input
                    ? OptionalInt.of(input.getIndex())
                    : OptionalInt.empty();
        } else if (node instanceof org.apache.calcite.rel.core.Aggregate grouping) {
            boolean isKey = grouping.getGroupSets().size() == 1 && column < grouping.getGroupCount();
            return isKey ? OptionalInt.of(grouping.getGroupSet().nth(column)) : OptionalInt.empty();
        }
        boolean passes = node instanceof Filter
                || (node instanceof Sort sort && sort.fetch == null && sort.offset == null)
                || (node instanceof SetOp
                        && node.getInputs().stream()
                                .allMatch(input -> SqlTypes.equalAlike(typeOf(input, column), typeOf(node, column))));
        return passes ? OptionalInt.of(column) : OptionalInt.empty();
    }

    private static RelDataType typeOf(RelNode node, int column) {
        return node.getRowType().getFieldList().get(column).getType();
    }

    private RelNode join(Join join, Map<Integer, Keys> wanted) {
        int leftWidth = join.getLeft().getRowType().getFieldCount();
        List<Map<Integer, Keys>> sideKeys = List.of(new HashMap<>(), new HashMap<>());
        wanted.forEach((column, keys) ->
                sideKeys.get(column < leftWidth ? 0 : 1).put(column < leftWidth ? column : column - leftWidth, keys));
        List<int[]> pairs = equalColumns(join, leftWidth);
        JoinRelType type = join.getJoinType();
        boolean[] droppable = {
            type == JoinRelType.INNER || type == JoinRelType.SEMI || type == JoinRelType.RIGHT,
            !type.generatesNullsOnLeft() && type.compareTo(JoinRelType.ANTI) <= 0
        };
        for (int[] pair : pairs) {
            for (int side = 0; side < 2; side++) {
                Keys known = sideKeys.get(1 - side).get(pair[1 - side]);
                if (known != null && droppable[side]) {
                    sideKeys.get(side).putIfAbsent(pair[side], known);
                }
            }
        }
        double[] sizes = {
            estimate(join.getLeft(), sideKeys.get(0).keySet()),
            estimate(join.getRight(), sideKeys.get(1).keySet())
        };
        boolean[] varies = {Trees.varies(join.getLeft()), Trees.varies(join.getRight())};
        int driver = varies[0] != varies[1] ? (varies[0] ? 0 : 1) : sizes[0] <= sizes[1] ? 0 : 1;
        int target = 1 - driver;
        boolean eachRound = varies[driver] && !varies[target];
        boolean pays =
                eachRound || (sizes[driver] < Feed.UNBOUNDED / 1e3 && sizes[driver] * WORTH_AN_INDEX < sizes[target]);
        RelNode[] sides = {join.getLeft(), join.getRight()};
        sides[driver] = push(sides[driver], sideKeys.get(driver));
        boolean passesKeys = pays && droppable[target] && !pairs.isEmpty();
        if (eachRound && !isLookUp(sides[target], passesKeys ? pairs.get(0)[target] : 0)) {
            sides[target] = compiler.scan(spool(push(sides[target], Map.of()), sizes[target]));
        }
        if (passesKeys) {
            Feed own = Trees.feedOf(sides[driver]);
            Feed driving = own instanceof WorkingTable
                            || own instanceof ConstantsFeed
                            || own instanceof TableFeed
                            || own instanceof SpoolFeed
                    ? own
                    : spool(sides[driver], sizes[driver]);
            sides[driver] = compiler.scan(driving);
            List<Keys> keys = Keys.ofColumns(
                    driving, pairs.stream().map(pair -> pair[driver]).toList());
            for (int i = 0; i < pairs.size(); i++) {
                sideKeys.get(target).putIfAbsent(pairs.get(i)[target], keys.get(i));
            }
        }
        sides[target] = push(sides[target], sideKeys.get(target));
        return join.copy(join.getTraitSet(), List.of(sides));
    }

    private Feed spool(RelNode rows, double estimate) {
        return new SpoolFeed(compiler.implement(rows), rows.getRowType(), estimate, Map.of());
    }

    /** Whether keys on the column go straight to one table or relation, so that asking in each round is cheap. */
    private static boolean isLookUp(RelNode node, int column) {
        if (node.getInputs().isEmpty()) {
            return Trees.feedOf(node) instanceof TableFeed || Trees.feedOf(node) instanceof RuleFeed;
        }
        OptionalInt below = inputColumn(node, column);
        return below.isPresent() && node.getInputs().stream().allMatch(input -> isLookUp(input, below.getAsInt()));
    }

    /** The columns of the left and the right that the condition sets equal. */
    private static List<int[]> equalColumns(Join join, int leftWidth) {
        List<int[]> pairs = new ArrayList<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(join.getCondition())) {
            if (conjunct instanceof RexCall equality
                    && equality.isA(SqlKind.EQUALS)
                    && SqlTypes.withoutHarmlessCasts(equality.getOperands().get(0)) instanceof RexInputRef one
                    && SqlTypes.withoutHarmlessCasts(equality.getOperands().get(1)) instanceof RexInputRef other
                    && one.getIndex() < leftWidth != other.getIndex() < leftWidth
                    && SqlTypes.equalAlike(one.getType(), other.getType())) {
                pairs.add(new int[] {
                    Math.min(one.getIndex(), other.getIndex()), Math.max(one.getIndex(), other.getIndex()) - leftWidth
                });
            }
        }
        return pairs;
    }

    /** Roughly how many rows the node gives when the columns have keys. */
    private double estimate(RelNode node, Set<Integer> bound) {
        Feed feed = Trees.feedOf(node);
        if (feed != null) {
            return bound.isEmpty() ? feed.estimate() : feed.estimate(bound, compiler.statistics());
        } else if (node instanceof Correlate correlate) {
            return estimate(correlate.getLeft(), Set.of());
        } else if (node instanceof Values values) {
            return values.getTuples().size();
        } else if (node instanceof Join join) {
            int leftWidth = join.getLeft().getRowType().getFieldCount();
            double left = estimate(join.getLeft(), Set.of());
            double right = estimate(join.getRight(), Set.of());
            double driving = !bound.isEmpty()
                    ? Feed.FEW
                    : join.getJoinType() == JoinRelType.INNER ? Math.min(left, right) : left;
            return equalColumns(join, leftWidth).isEmpty()
                    ? left * right
                    : Math.min(Math.max(left, right), driving * Feed.FEW);
        }
        Set<Integer> below = new HashSet<>();
        bound.forEach(column -> inputColumn(node, column).ifPresent(below::add));
        if (node instanceof Filter filter) {
            below.addAll(Keys.in(filter.getCondition(), node.getCluster().getRexBuilder())
                    .keySet());
        }
        double inputs = node.getInputs().stream()
                .mapToDouble(input -> estimate(input, below))
                .sum();
        if (node instanceof Sort sort && sort.fetch instanceof RexLiteral limit) {
            return Math.min(
                    inputs, requireNonNull(limit.getValueAs(BigDecimal.class)).doubleValue());
        } else if (node instanceof org.apache.calcite.rel.core.Aggregate grouping && grouping.getGroupCount() == 0) {
            return 1;
        }
        return node instanceof Filter ? inputs * FILTER_SELECTIVITY : inputs;
    }
}
