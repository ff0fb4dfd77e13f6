package dev.hornbeam.database.sql.plan;

import static java.util.Objects.requireNonNull;

import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.schema.impl.AggregateFunctionImpl;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlUserDefinedAggFunction;
import org.apache.calcite.util.Optionality;

/** The sum of BIGINTs that takes the place of Calcite's, which wraps round. Generated code calls the public methods. */
public final class CheckedSum {
    private CheckedSum() {}

    public static long init() {
        return 0;
    }

    public static long add(long sum, long value) {
        return Math.addExact(sum, value);
    }

    public static long result(long sum) {
        return sum;
    }

    /** The function to use in place of {@code function}, for a result of the given type. */
    static SqlAggFunction inPlaceOf(SqlAggFunction function, RelDataType type) {
        if (type.getSqlTypeName() != SqlTypeName.BIGINT
                || (function.getKind() != SqlKind.SUM && function.getKind() != SqlKind.SUM0)) {
            return function;
        }
        return new SqlUserDefinedAggFunction(
                new SqlIdentifier(type.isNullable() ? "CHECKED_SUM" : "CHECKED_SUM0", SqlParserPos.ZERO),
                SqlKind.OTHER_FUNCTION,
                ReturnTypes.explicit(type),
                null,
                null,
                requireNonNull(AggregateFunctionImpl.create(CheckedSum.class)),
                false,
                false,
                Optionality.FORBIDDEN);
    }

    static AggregateCall inPlaceOf(AggregateCall call) {
        return AggregateCall.create(
                call.getParserPosition(),
                inPlaceOf(call.getAggregation(), call.getType()),
                call.isDistinct(),
                call.isApproximate(),
                call.ignoreNulls(),
                call.rexList,
                call.getArgList(),
                call.filterArg,
                call.distinctKeys,
                call.collation,
                call.getType(),
                call.getName());
    }
}
