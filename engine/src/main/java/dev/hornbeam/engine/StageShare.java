package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.bottomup.StageSolver;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableExtension;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.HashMap;
import java.util.Map;

/** Runs a stage with disjoint blocks for a share of its keys, so that several processes can divide it among them. */
public final class StageShare implements Context {
    private final Map<Predicate, Extension> inputs = new HashMap<>();
    private final Coding coding;
    private final Budget budget;
    private final Work work;

    /** Keys are shared out by their ids, so every process must have coded the inputs in the same order. */
    public StageShare(Map<Predicate, Rows> inputs, Coding coding, Budget budget) {
        inputs.forEach((predicate, rows) -> this.inputs.put(predicate, new TableExtension(rows, budget)));
        this.coding = coding;
        this.budget = budget;
        this.work = new Work(budget);
    }

    /** The rows of one predicate of the stage's last stratum, for the keys of one share. */
    public Cursor rows(Stage stage, Adorned predicate, int share, int shares) {
        long rowsRead = inputs.values().stream().mapToLong(Extension::size).sum();
        return new StageSolver(
                        stage, budget.limits().roundsOver(rowsRead), this, word -> Math.floorMod(word, shares) == share)
                .solve(predicate, new int[0]);
    }

    @Override
    public Budget budget() {
        return budget;
    }

    @Override
    public Coding coding() {
        return coding;
    }

    @Override
    public Work work() {
        return work;
    }

    @Override
    public Extension extension(Predicate predicate) {
        return requireNonNull(inputs.get(predicate));
    }

    @Override
    public Solver solver(Adorned predicate) {
        throw new IllegalStateException("a share reads only finished relations, not " + predicate);
    }

    @Override
    public void descend(int frames, Runnable call) {
        call.run();
    }
}
