package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.value.Value;

/** One thread's view of a query. It has counters of its own, and takes turns at the coding. */
final class WorkerContext implements Context, Coding {
    private final Context shared;
    private final Budget budget;
    private final Work work = new Work();

    WorkerContext(Context shared) {
        this.shared = shared;
        this.budget = shared.budget().part();
    }

    @Override
    public Budget budget() {
        return budget;
    }

    @Override
    public Coding coding() {
        return this;
    }

    @Override
    public Work work() {
        return work;
    }

    @Override
    public Rows rows(Predicate predicate) {
        return shared.rows(predicate);
    }

    @Override
    public Solver solver(Adorned predicate) {
        throw new IllegalStateException("a rule that makes calls is never shared out");
    }

    @Override
    public void descend(int frames, Runnable call) {
        call.run();
    }

    @Override
    public int encode(Value value) {
        synchronized (shared) {
            return shared.coding().encode(value);
        }
    }

    @Override
    public Value decode(int id) {
        return shared.coding().decode(id);
    }
}
