package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.plan.Stage;
import java.util.ArrayList;
import java.util.List;

/** A stage's relations and compiled joins. A split stage has one copy for each thread, which runs it for block after block. */
final class StageCopy {
    final Stage stage;
    final Relations relations;
    final WorkerPool pool;

    /** Pays for the relations. */
    final Budget memory;

    private final List<Fixpoint> fixpoints = new ArrayList<>();

    StageCopy(Stage stage, Parallelism parallelism, long roundLimit, Context context) {
        this.stage = stage;
        this.memory = context.budget().part();
        this.relations = new Relations(stage, context, memory);
        this.pool = new WorkerPool(context, parallelism, memory);
        stage.strata().forEach(stratum -> fixpoints.add(new Fixpoint(stratum, relations, pool, roundLimit, memory)));
    }

    Fixpoint last() {
        return fixpoints.get(fixpoints.size() - 1);
    }

    /** Runs every stratum, but does not publish the last. */
    void run() {
        for (Fixpoint fixpoint : fixpoints.subList(0, fixpoints.size() - 1)) {
            fixpoint.run();
            fixpoint.publish();
        }
        last().run();
    }

    /** Empties every stratum but the last. */
    void clearLowerStrata() {
        fixpoints.subList(0, fixpoints.size() - 1).forEach(Fixpoint::clear);
    }

    /** Gives up all but the rows of the last stratum. */
    void close() {
        for (int i = fixpoints.size() - 1; i >= 0; i--) {
            fixpoints.get(i).close();
        }
        for (Stage.Stratum stratum : stage.strata().subList(0, fixpoints.size() - 1)) {
            stratum.group()
                    .predicates()
                    .forEach(predicate ->
                            relations.own(predicate).release(pool.leader().scratch()));
        }
        pool.settleAccounts();
    }
}
