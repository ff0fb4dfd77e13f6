package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/** Computes the relations of a stage. Where it can, it streams the rows of one and keeps none. */
public final class StageSolver implements Solver {
    private final Stage stage;
    private final long roundLimit;
    private final Context context;
    private final IntPredicate wantedWords;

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
        if (stage.hasDisjointBlocks()) {
            return new SplitRun(stage, requireNonNull(stage.split()), wantedWords, roundLimit, context)
                    .stream(predicate);
        }
        return Cursor.of(requireNonNull(compute(List.of(predicate)).get(predicate)));
    }

    /** The {@code wanted} relations of the last stratum. The context's budget pays for them. */
    public Map<Predicate, SetRelation> compute(Collection<Predicate> wanted) {
        Stage.Split split = stage.split();
        return split == null
                ? run(wanted)
                : new SplitRun(stage, split, wantedWords, roundLimit, context).collect(wanted, context.budget());
    }

    /** The same from a shortcut's rows, in the form in which later joins expect them. */
    public Map<Predicate, SetRelation> convert(Solver shortcut, Collection<Predicate> wanted) {
        Map<Predicate, Integer> setColumns = stage.setColumns().choose(Relations.inputsOf(context));
        Map<Predicate, SetRelation> relations = new HashMap<>();
        wanted.forEach(member -> relations.put(
                member,
                shortcut.solve((Adorned) member, new int[0])
                        .toSets(member.arity(), requireNonNull(setColumns.get(member)), context.budget())));
        return relations;
    }

    private Map<Predicate, SetRelation> run(Collection<Predicate> wanted) {
        StageCopy copy = new StageCopy(stage, context.budget().limits().parallelism(), roundLimit, context);
        try {
            copy.run();
            copy.last().publish();
            copy.close();
        } finally {
            copy.pool.report();
        }
        Map<Predicate, SetRelation> relations = new HashMap<>();
        for (Predicate member : stage.last().group().predicates()) {
            if (wanted.contains(member)) {
                relations.put(member, copy.relations.own(member).rows);
            } else {
                copy.relations.own(member).release(copy.pool.leader().scratch());
            }
        }
        copy.pool.settleAccounts();
        return relations;
    }
}
