package dev.hornbeam.database.sql.plan;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.DataContext;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexExecutorImpl;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.rex.RexVisitorImpl;
import org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/** Compiles one scalar expression of SQL into an operation on values. */
public final class Scalars {
    /** An operation, and the columns and parameters that are its arguments. */
    public record Compiled(Operation operation, List<RexNode> arguments) {}

    private static final RexBuilder BUILDER = new RexBuilder(SqlTypes.FACTORY);

    private Scalars() {}

    /** Whether the expression depends on nothing but its columns and parameters. */
    public static boolean isRepeatable(RexNode expression) {
        try {
            expression.accept(new RexVisitorImpl<@Nullable Void>(true) {
                @Override
                public @Nullable Void visitCall(RexCall call) {
                    if (!call.getOperator().isDeterministic()
                            || call.getOperator().isDynamicFunction()) {
                        throw Util.FoundOne.NULL;
                    }
                    return super.visitCall(call);
                }
            });
            return !RexUtil.containsCorrelation(expression)
                    && RexUtil.SubQueryFinder.find(expression) == null
                    && !RexOver.containsOver(expression);
        } catch (Util.FoundOne found) {
            return false;
        }
    }

    public static Compiled compile(RexNode expression) {
        List<RexNode> arguments = new ArrayList<>();
        RexNode closed = RexUtil.expandSearch(BUILDER, null, expression).accept(new RexShuttle() {
            @Override
            public RexNode visitInputRef(RexInputRef column) {
                return argument(column);
            }

            @Override
            public RexNode visitDynamicParam(RexDynamicParam parameter) {
                return argument(parameter);
            }

            private RexNode argument(RexNode leaf) {
                if (!arguments.contains(leaf)) {
                    arguments.add(leaf);
                }
                return new RexInputRef(arguments.indexOf(leaf), leaf.getType());
            }
        });
        List<RelDataType> types = arguments.stream().map(RexNode::getType).toList();
        RelDataType row = SqlTypes.FACTORY.createStructType(
                types,
                IntStream.range(0, types.size()).mapToObj(Column::defaultName).toList());
        Function<DataContext, @Nullable Object[]> code =
                RexExecutorImpl.getExecutable(BUILDER, List.of(closed.accept(new CheckedArithmetic(BUILDER))), row)
                        .getFunction()::apply;
        return new Compiled(
                new Generated(closed.toString().replace("_UTF-8", ""), code, types, expression.getType()), arguments);
    }

    /** The value of an expression that reads no column. */
    static Function<Execution, Value> constant(RexNode expression) {
        RexNode inner = SqlTypes.withoutHarmlessCasts(expression);
        Optional<Value> literal = inner instanceof RexLiteral written ? SqlTypes.ofLiteral(written) : Optional.empty();
        if (literal.isPresent()) {
            return execution -> literal.get();
        } else if (inner instanceof RexDynamicParam parameter) {
            return execution -> execution.parameter(parameter);
        }
        Compiled compiled = compile(inner);
        return execution -> compiled.operation()
                .apply(compiled.arguments().stream()
                        .map(each -> execution.parameter((RexDynamicParam) each))
                        .toArray(Value[]::new));
    }

    private record Generated(
            String sql, Function<DataContext, @Nullable Object[]> code, List<RelDataType> types, RelDataType result)
            implements Operation {
        @Override
        public String symbol() {
            return "sql{" + sql + "}";
        }

        @Override
        public Value apply(Value[] arguments) {
            try {
                @Nullable Object[] row = new Object[arguments.length];
                for (int i = 0; i < row.length; i++) {
                    row[i] = SqlTypes.toCalcite(arguments[i], types.get(i));
                }
                return SqlTypes.fromCalcite(code.apply(new Variables(name -> row))[0], result);
            } catch (RuntimeException | ExceptionInInitializerError failure) {
                throw SqlErrors.whileRunning(failure);
            }
        }

        @Override
        public boolean needsGuard() {
            return sql.contains("/(") || sql.contains("MOD(") || sql.contains("CAST(");
        }

        @Override
        public Type resultType() {
            return SqlTypes.shown(result).valueType();
        }
    }
}
