package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.plan.Join;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A join compiled for one thread. The first operator that expands drives it: its items, which are rows, keys or entries, can be run
 * a range at a time, and the ranges shared out among copies of the pipeline.
 */
public final class Pipeline {
    private final BatchOperator first;
    private final @Nullable Expansion driver;
    private final List<Distinct> memories = new ArrayList<>();
    private final List<Runnable> onClose;

    Pipeline(List<BatchOperator> operators, List<Runnable> onClose) {
        this.first = operators.get(0);
        this.onClose = onClose;
        Expansion leading = null;
        for (BatchOperator operator : operators) {
            if (operator instanceof Distinct distinct) {
                memories.add(distinct);
            } else if (leading == null && operator instanceof Expansion expansion && !(operator instanceof Intersect)) {
                leading = expansion;
            }
        }
        this.driver = leading != null && leading.canDrive() ? leading : null;
    }

    /** {@code delta} is read by the join's delta atom, if it has one, and {@code relations} by every other. */
    public static Pipeline of(
            Join join, @Nullable KeyedSets delta, Function<Predicate, Extension> relations, Sink sink, Worker worker) {
        return new PipelineCompiler(join, delta, relations, worker).compile(sink);
    }

    /** How many items drive it. */
    public int items() {
        if (driver == null) {
            return 1;
        }
        driver.items = 0;
        run(0, 0);
        return driver.items;
    }

    /** Must be called before a run on relations that have changed. */
    public void forget() {
        for (int i = 0; i < memories.size(); i++) {
            memories.get(i).forget();
        }
    }

    public void run(int fromItem, int toItem) {
        if (driver != null) {
            driver.windowFrom = fromItem;
            driver.windowTo = toItem;
        }
        first.run(1);
    }

    /** Gives up its claim on the indexes that it reads. */
    public void close() {
        onClose.forEach(Runnable::run);
    }
}
