package dev.hornbeam.database.sql.plan;

import java.util.List;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;

/** The leaf of a plan: reads a {@link Feed}. */
final class FeedScan extends AbstractRelNode implements EnumerableRel {
    final Feed feed;
    private final int number;

    FeedScan(RelOptCluster cluster, Feed feed, int number) {
        super(cluster, cluster.traitSetOf(EnumerableConvention.INSTANCE));
        this.feed = feed;
        this.number = number;
    }

    @Override
    protected RelDataType deriveRowType() {
        return feed.rowType();
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new FeedScan(getCluster(), feed, number);
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("id", number).item("of", feed.describe());
    }

    @Override
    public EnumerableRel.Result implement(EnumerableRelImplementor implementor, Prefer preference) {
        BlockBuilder code = new BlockBuilder();
        code.add(Expressions.return_(
                null,
                Expressions.call(
                        Expressions.convert_(DataContext.ROOT, Execution.class),
                        "scan",
                        Expressions.constant(number))));
        return implementor.result(
                PhysTypeImpl.of(implementor.getTypeFactory(), getRowType(), JavaRowFormat.ARRAY), code.toBlock());
    }
}
