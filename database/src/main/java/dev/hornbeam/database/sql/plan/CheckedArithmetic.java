package dev.hornbeam.database.sql.plan;

import dev.hornbeam.storage.schema.SqlType;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/** Mends what Calcite's generated code would get wrong or refuse: integers that wrap round, decimals of uneven scale, and 64-bit positions. */
final class CheckedArithmetic extends RexShuttle {
    private static final Map<SqlOperator, SqlOperator> CHECKED = Map.of(
            SqlStdOperatorTable.PLUS, SqlStdOperatorTable.CHECKED_PLUS,
            SqlStdOperatorTable.MINUS, SqlStdOperatorTable.CHECKED_MINUS,
            SqlStdOperatorTable.MULTIPLY, SqlStdOperatorTable.CHECKED_MULTIPLY,
            SqlStdOperatorTable.DIVIDE, SqlStdOperatorTable.CHECKED_DIVIDE,
            SqlStdOperatorTable.UNARY_MINUS, SqlStdOperatorTable.CHECKED_UNARY_MINUS);

    /** The functions whose Java methods take an {@code int}. */
    private static final Set<String> TAKING_INT = Set.of(
            "SUBSTRING",
            "SUBSTR",
            "REPEAT",
            "LEFT",
            "RIGHT",
            "LPAD",
            "RPAD",
            "OVERLAY",
            "CHR",
            "SPLIT_PART",
            "POSITION");

    private final RexBuilder builder;

    /** The type of the window function being visited. */
    private @Nullable RelDataType windowed;

    CheckedArithmetic(RexBuilder builder) {
        this.builder = builder;
    }

    @Override
    public RexNode visitCall(RexCall original) {
        RexCall call = (RexCall) super.visitCall(original);
        SqlOperator checked = CHECKED.get(call.getOperator());
        if (checked != null
                && SqlTypeUtil.isIntType(call.getType())
                && call.getOperands().stream().allMatch(operand -> SqlTypeUtil.isIntType(operand.getType()))) {
            return builder.makeCall(call.getType(), checked, call.getOperands());
        } else if (call.getType().getSqlTypeName() == SqlTypeName.DECIMAL
                && !call.isA(SqlKind.CAST)
                && !(call instanceof RexOver)) {
            return builder.makeAbstractCast(call.getType(), call, false);
        } else if (TAKING_INT.contains(call.getOperator().getName())) {
            return call.clone(
                    call.getType(),
                    call.getOperands().stream().map(this::narrowed).toList());
        }
        return call;
    }

    /** The whole tree with its expressions and sums mended. */
    RelNode apply(RelNode node) {
        RelNode copy = Trees.withInputs(node, this::apply);
        if (copy instanceof org.apache.calcite.rel.core.Aggregate grouping) {
            return grouping.copy(
                    grouping.getTraitSet(),
                    grouping.getInput(),
                    grouping.getGroupSet(),
                    grouping.getGroupSets(),
                    grouping.getAggCallList().stream()
                            .map(CheckedSum::inPlaceOf)
                            .toList());
        }
        return copy.accept(this);
    }

    @Override
    public org.apache.calcite.sql.SqlAggFunction visitOverAggFunction(org.apache.calcite.sql.SqlAggFunction function) {
        return windowed == null ? function : CheckedSum.inPlaceOf(function, windowed);
    }

    @Override
    public RexNode visitOver(RexOver over) {
        windowed = over.getType();
        return super.visitOver(over);
    }

    private RexNode narrowed(RexNode operand) {
        RelDataType integer = SqlTypes.of(
                new SqlType(SqlType.Kind.INTEGER), 0, operand.getType().isNullable());
        return operand.getType().getSqlTypeName() == SqlTypeName.BIGINT ? builder.makeCast(integer, operand) : operand;
    }
}
