package dev.hornbeam.database.sql.plan;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableLimitSort;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Window;

/** Puts the deadline and the memory budget, which Calcite's operators know nothing of, between two of them. */
final class Meter extends SingleRel implements EnumerableRel {
    private static final Method METER = org.apache.calcite.linq4j.tree.Types.lookupMethod(
            Execution.class, "meter", Enumerable.class, int.class, boolean.class);

    private final boolean keeps;

    private Meter(RelNode input, boolean keeps) {
        super(input.getCluster(), input.getTraitSet(), input);
        this.keeps = keeps;
    }

    /** Meters what a join gives, which may be far more than it reads, and what an operator holds in memory. */
    static RelNode insert(RelNode plan) {
        List<RelNode> inputs = new ArrayList<>();
        for (RelNode input : plan.getInputs()) {
            boolean keeps = (plan instanceof Sort && !(plan instanceof EnumerableLimitSort))
                    || plan instanceof Window
                    || (plan instanceof SetOp set && !(set.all && plan instanceof Union))
                    || (plan instanceof Join && inputs.size() == 1);
            RelNode metered = insert(input);
            inputs.add(keeps || input instanceof Join ? new Meter(metered, keeps) : metered);
        }
        return inputs.isEmpty() ? plan : plan.copy(plan.getTraitSet(), inputs);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new Meter(sole(inputs), keeps);
    }

    @Override
    public EnumerableRel.Result implement(EnumerableRelImplementor implementor, Prefer preference) {
        BlockBuilder code = new BlockBuilder();
        EnumerableRel.Result child = implementor.visitChild(this, 0, (EnumerableRel) getInput(), preference);
        code.add(Expressions.return_(
                null,
                Expressions.call(
                        Expressions.convert_(DataContext.ROOT, Execution.class),
                        METER,
                        code.append("rows", child.block),
                        Expressions.constant(getRowType().getFieldCount()),
                        Expressions.constant(keeps))));
        return implementor.result(child.physType, code.toBlock());
    }
}
