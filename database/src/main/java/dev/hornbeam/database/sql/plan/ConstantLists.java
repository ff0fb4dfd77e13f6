package dev.hornbeam.database.sql.plan;

import dev.hornbeam.language.value.Type;
import dev.hornbeam.storage.schema.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Turns long lists of constants into data. Calcite would generate code for each item, which is slow to compile and to run, and past
 * a few hundred is too long for one Java method.
 *
 * <pre>
 * (u = 'a' AND d = 1) OR (u = 'b' AND d = 2) OR …     becomes a join with the rows ('a', 1), ('b', 2), …
 * </pre>
 */
final class ConstantLists {
    private static final int LONG_LIST = 32;

    private final SqlCompiler compiler;

    ConstantLists(SqlCompiler compiler) {
        this.compiler = compiler;
    }

    RelNode replace(RelNode node) {
        if (node instanceof Union union && union.all && union.getInputs().size() >= LONG_LIST) {
            List<List<RexNode>> rows = union.getInputs().stream()
                    .map(input -> onlyRow(input, union.getRowType()))
                    .toList();
            if (rows.stream().noneMatch(List::isEmpty)) {
                return compiler.scan(ConstantsFeed.of(union.getRowType(), rows));
            }
        }
        RelNode replaced = Trees.withInputs(node, this::replace);
        return replaced instanceof Filter filter ? replaceAlternatives(filter) : replaced;
    }

    /** Empty unless the node is one row of constants that need no conversion. */
    private static List<RexNode> onlyRow(RelNode node, RelDataType rowType) {
        boolean fits = node instanceof Project project
                && project.getInput() instanceof Values one
                && one.getTuples().size() == 1
                && IntStream.range(0, rowType.getFieldCount())
                        .allMatch(i -> isPlainConstant(
                                project.getProjects().get(i),
                                rowType.getFieldList().get(i).getType()));
        return fits ? ((Project) node).getProjects() : List.of();
    }

    private static boolean isPlainConstant(RexNode expression, RelDataType column) {
        RexNode inner = SqlTypes.withoutHarmlessCasts(expression);
        boolean sameKind = column.getSqlTypeName() == SqlTypeName.VARCHAR
                ? SqlTypeUtil.inCharFamily(inner.getType())
                : SqlTypeUtil.isIntType(column) && SqlTypeUtil.isIntType(inner.getType());
        return sameKind
                && (inner instanceof RexLiteral
                        || (inner instanceof RexDynamicParam && !Correlations.isReference(inner)));
    }

    private RelNode replaceAlternatives(Filter filter) {
        RexBuilder builder = filter.getCluster().getRexBuilder();
        RelNode rows = filter.getInput();
        List<RexNode> rest = new ArrayList<>();
        List<RexNode> conjuncts = RelOptUtil.conjunctions(filter.getCondition());
        for (RexNode conjunct : conjuncts) {
            List<SortedMap<Integer, RexNode>> options = RelOptUtil.disjunctions(conjunct).stream()
                    .map(option -> equalities(option, filter.getRowType()))
                    .toList();
            if (options.size() >= LONG_LIST
                    && options.stream()
                            .allMatch(option -> !option.isEmpty()
                                    && option.keySet().equals(options.get(0).keySet()))) {
                rows = join(rows, options, builder);
            } else {
                rest.add(conjunct);
            }
        }
        return rest.size() == conjuncts.size()
                ? filter
                : LogicalFilter.create(rows, RexUtil.composeConjunction(builder, rest));
    }

    /** Empty unless the test does nothing but set some columns equal to constants. */
    private static SortedMap<Integer, RexNode> equalities(RexNode test, RelDataType rowType) {
        SortedMap<Integer, RexNode> all = new TreeMap<>();
        List<RexNode> parts = RelOptUtil.conjunctions(test);
        for (RexNode part : parts) {
            Keys.equality(part).forEach((column, constant) -> {
                if (isPlainConstant(constant, rowType.getFieldList().get(column).getType())) {
                    all.put(column, constant);
                }
            });
        }
        return all.size() == parts.size() ? all : new TreeMap<>();
    }

    private RelNode join(RelNode rows, List<SortedMap<Integer, RexNode>> options, RexBuilder builder) {
        RelDataTypeFactory.Builder fields = SqlTypes.FACTORY.builder();
        List<RexNode> equal = new ArrayList<>();
        for (int column : options.get(0).keySet()) {
            RexNode own = builder.makeInputRef(rows, column);
            // The widest type of its kind holds every constant.
            RelDataType type =
                    SqlTypes.of(SqlType.of(SqlTypeUtil.isIntType(own.getType()) ? Type.INTEGER : Type.TEXT), 0, true);
            fields.add(rows.getRowType().getFieldNames().get(column), type);
            equal.add(builder.makeCall(
                    SqlStdOperatorTable.EQUALS,
                    builder.ensureType(type, own, true),
                    builder.makeInputRef(type, rows.getRowType().getFieldCount() + equal.size())));
        }
        RelNode listed = compiler.scan(ConstantsFeed.of(
                fields.uniquify().build(),
                options.stream()
                        .<List<RexNode>>map(option -> List.copyOf(option.values()))
                        .toList()));
        RelNode distinct =
                LogicalAggregate.create(listed, List.of(), ImmutableBitSet.range(equal.size()), null, List.of());
        RelNode joined = LogicalJoin.create(
                rows, distinct, List.of(), RexUtil.composeConjunction(builder, equal), Set.of(), JoinRelType.INNER);
        return LogicalProject.create(
                joined, List.of(), builder.identityProjects(rows.getRowType()), rows.getRowType(), Set.of());
    }
}
