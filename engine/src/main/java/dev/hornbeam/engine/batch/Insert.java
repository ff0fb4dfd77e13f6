package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Join;
import dev.hornbeam.engine.relation.Entries;
import dev.hornbeam.language.logic.Term;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last operator of a pipeline, which hands the rows of the rule's head to a sink. */
final class Insert extends BatchOperator {
    private final Sink sink;
    private final Worker worker;
    private final Work.Yield derived;
    private final int[][] head;
    private final @Nullable Entries entries;
    private final int[] from;
    private final int[] to;

    /** {@code run} holds the values of the join's packed variable, if it has one. */
    Insert(Join join, @Nullable Run run, Sink sink, Wiring wiring) {
        this.sink = sink;
        this.worker = wiring.worker;
        this.derived = worker.work().yieldOf(join.rule());
        List<Term> arguments = join.rule().head().arguments();
        this.head = new int[arguments.size()][0];
        for (int column = 0; column < head.length; column++) {
            if (!arguments.get(column).equals(join.packed())) {
                head[column] = wiring.read(arguments.get(column));
            }
        }
        this.entries = run == null ? null : run.entries;
        this.from = run == null ? new int[0] : wiring.read(run.from);
        this.to = run == null ? new int[0] : wiring.read(run.to);
    }

    @Override
    void run(int rows) {
        derived.add(
                entries == null
                        ? sink.addRows(head, rows, worker)
                        : sink.addSets(head, from, to, entries.array(), rows, worker));
    }
}
