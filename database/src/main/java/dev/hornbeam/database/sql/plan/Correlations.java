package dev.hornbeam.database.sql.plan;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * Turns each reference to an outer row into a parameter, so that a correlated subquery is an ordinary plan that runs once
 * for each row and finds its rows by key. Calcite's own decorrelation is not used: it fails on some nested joins.
 */
final class Correlations extends RexShuttle {
    /** No statement has this many parameters of its own. */
    private static final int FIRST_PARAMETER = 1 << 24;

    /** A column of an outer row, and the parameter that stands for it. */
    record Reference(CorrelationId row, int column, RexDynamicParam parameter) {}

    private final List<Reference> references = new ArrayList<>();

    static boolean isReference(RexNode expression) {
        return expression instanceof RexDynamicParam parameter && parameter.getIndex() >= FIRST_PARAMETER;
    }

    /** Whether the expressions that {@code visit} shows to a shuttle refer to an outer row. */
    static boolean occurIn(Consumer<RexShuttle> visit) {
        AtomicBoolean found = new AtomicBoolean();
        visit.accept(new RexShuttle() {
            @Override
            public RexNode visitDynamicParam(RexDynamicParam parameter) {
                found.compareAndSet(false, isReference(parameter));
                return parameter;
            }
        });
        return found.get();
    }

    RelNode replace(RelNode node) {
        return Trees.withInputs(node, this::replace).accept(this);
    }

    /** The references to the left row of a correlation. */
    List<Reference> to(Correlate correlate) {
        List<Reference> own = references.stream()
                .filter(reference -> reference.row().equals(correlate.getCorrelationId()))
                .toList();
        List<RelDataTypeField> left = correlate.getLeft().getRowType().getFieldList();
        for (Reference reference : own) {
            if (reference.column() >= left.size()
                    || !SqlTypeUtil.equalSansNullability(
                            SqlTypes.FACTORY,
                            left.get(reference.column()).getType(),
                            reference.parameter().getType())) {
                throw unsupported();
            }
        }
        return own;
    }

    static InputException unsupported() {
        return new InputException(
                Code.NOT_SUPPORTED,
                "a subquery here refers to the query around it in a way that cannot be planned",
                "write it as a join");
    }

    @Override
    public RexNode visitFieldAccess(RexFieldAccess access) {
        if (!(access.getReferenceExpr() instanceof RexCorrelVariable row)) {
            return super.visitFieldAccess(access);
        }
        references.add(new Reference(
                row.id,
                access.getField().getIndex(),
                new RexDynamicParam(access.getType(), FIRST_PARAMETER + references.size())));
        return references.get(references.size() - 1).parameter();
    }
}
