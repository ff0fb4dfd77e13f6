package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Computes the relations of a stage when the first is asked for. Where it can, it streams the rows of one and keeps none. */
public final class StageSolver implements Solver {
    private final Stage stage;
    private final long roundLimit;
    private final Context context;
    private final IntPredicate wantedWords;
    private @Nullable Map<Predicate, SetRelation> results;

    public StageSolver(Stage stage, long roundLimit, Context context) {
        this(stage, roundLimit, context, word -> true);
    }

    /** For a split stage: gives only the rows for those keys whose ids lie in the words that the test accepts. */
    public StageSolver(Stage stage, long roundLimit, Context context, IntPredicate wantedWords) {
        this.stage = stage;
        this.roundLimit = roundLimit;
        this.context = context;
        this.wantedWords = wantedWords;
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        if (results == null && stage.hasDisjointBlocks()) {
            return new SplitRun(stage, requireNonNull(stage.split()), wantedWords, roundLimit, context)
                    .stream(predicate);
        }
        return Cursor.of(all(predicate, context.budget()));
    }

    @Override
    public SetRelation all(Predicate predicate, Memory memory) {
        if (results == null) {
            Stage.Split split = stage.split();
            results = split == null
                    ? run()
                    : new SplitRun(stage, split, wantedWords, roundLimit, context).collect(memory);
        }
        return requireNonNull(results.get(predicate));
    }

    private Map<Predicate, SetRelation> run() {
        StageCopy copy = new StageCopy(stage, context.budget().limits().parallelism(), roundLimit, context);
        try {
            copy.run();
            copy.last().publish();
            copy.close();
        } finally {
            copy.crew.report();
        }
        Map<Predicate, SetRelation> relations = new HashMap<>();
        stage.last()
                .group()
                .predicates()
                .forEach(predicate -> relations.put(predicate, copy.relations.own(predicate).rows));
        return relations;
    }
}
