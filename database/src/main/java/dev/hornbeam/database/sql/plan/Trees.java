package dev.hornbeam.database.sql.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.jspecify.annotations.Nullable;

/** Walks relational expressions. */
public final class Trees {
    private Trees() {}

    /** The node and all below it, those of its subqueries included. */
    public static Stream<RelNode> nodes(RelNode root) {
        List<RelNode> found = new ArrayList<>(List.of(root));
        for (int next = 0; next < found.size(); next++) {
            found.addAll(found.get(next).getInputs());
            subqueries(found.get(next)).forEach(subquery -> found.add(subquery.rel));
        }
        return found.stream();
    }

    /** The node over what the function makes of its inputs. */
    static RelNode withInputs(RelNode node, UnaryOperator<RelNode> function) {
        return node.getInputs().isEmpty()
                ? node
                : node.copy(
                        node.getTraitSet(),
                        node.getInputs().stream().map(function).toList());
    }

    /** Whether the rows depend on the round of a recursion, or on an outer row. */
    static boolean varies(RelNode root) {
        return feeds(root).stream().anyMatch(Feed::variesByRound)
                || Correlations.occurIn(shuttle -> nodes(root).forEach(node -> node.accept(shuttle)));
    }

    /** The subqueries in the node's own expressions. */
    public static List<RexSubQuery> subqueries(RelNode node) {
        List<RexSubQuery> found = new ArrayList<>();
        node.accept(new RexShuttle() {
            @Override
            public RexNode visitSubQuery(RexSubQuery subquery) {
                found.add(subquery);
                return super.visitSubQuery(subquery);
            }
        });
        return found;
    }

    /** What the node reads, if it is a leaf that does. */
    public static @Nullable Feed feedOf(RelNode node) {
        if (node instanceof TableScan scan) {
            return scan.getTable().unwrapOrThrow(SqlCatalog.FeedTable.class).feed;
        }
        return node instanceof FeedScan scan ? scan.feed : null;
    }

    /** The feeds at the leaves, each as often as it is read. */
    public static List<Feed> feeds(RelNode root) {
        return nodes(root).map(Trees::feedOf).filter(Objects::nonNull).toList();
    }
}
