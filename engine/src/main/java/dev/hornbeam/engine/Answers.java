package dev.hornbeam.engine;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The distinct answers of one query. After a failure every further read fails too, so a part is never taken for the whole. */
public final class Answers implements RowStream {
    /** A plan that has given so many answers is doing well enough, unless they come from goals that may still prove too many. */
    private static final int MOST_REMEMBERED = 1 << 12;

    private final List<Column> columns;
    private final boolean yesOrNo;
    private final Budget budget;
    private final Work work;
    private final int[] row;
    private final Function<Evaluation, Boolean> advance = this::advance;

    /** The answers so far, one after another, for as long as another plan may take over. */
    private final IntList given;

    private int givenCount;

    /** Null once the query can no longer change course. */
    private @Nullable Attempts attempts;

    /** Whose answers the cursor gives. */
    private @Nullable Evaluation source;

    private Cursor cursor = unused -> false;
    private Coding coding = new Dictionary(Memory.UNCOUNTED);
    private @Nullable HornbeamException failure;
    private boolean started;
    private boolean holds;

    private Answers(Query query, Budget budget, Work work) {
        this.work = work;
        this.columns = query.columns();
        this.yesOrNo = query.variables().isEmpty();
        this.budget = budget;
        this.row = new int[query.variables().size()];
        this.given = new IntList(budget);
    }

    public static RowStream of(Plan plan, Facts facts, Budget budget) {
        return of(plan, Attempts.opening(facts), true, budget, new Work(budget));
    }

    /** The same, for a caller that reads the counts of the work itself. */
    static RowStream counted(Plan plan, Facts facts, Budget budget, Work work) {
        return of(plan, Attempts.opening(facts), false, budget, work);
    }

    /** For a query that lists a relation which is there already. */
    static Answers of(Query query, SetRelation rows, Coding coding, Budget budget, Work work) {
        Answers answers = new Answers(query, budget, work);
        answers.coding = coding;
        answers.cursor = Cursor.of(rows);
        return answers;
    }

    static Answers of(
            Plan plan, BiFunction<Plan, Budget, Workspace> tables, boolean mayAwaitKeptRows, Budget budget, Work work) {
        Answers answers = new Answers(plan.query(), budget, work);
        Attempts attempts = new Attempts(plan, tables, mayAwaitKeptRows, budget, work);
        answers.attempts = attempts;
        try {
            attempts.run(answers::open);
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw answers.fail(stopped);
        }
        if (!attempts.mayChangeCourse()) {
            answers.settle();
        }
        return answers;
    }

    /** Starts to read an evaluation's answers, without those that earlier ones have given. */
    private Cursor open(Evaluation evaluation) {
        Attempts course = requireNonNull(attempts);
        Arrays.setAll(
                given.array(), i -> i < given.size() ? evaluation.coding().encode(coding.decode(given.get(i))) : 0);
        coding = evaluation.coding();
        Cursor all = evaluation.start(!course.mayAvoidAnError());
        work.chose(Work.Choice.KEPT_RELATIONS_READ, course.readsKeptRows() ? 1 : 0);
        cursor = givenCount == 0 ? all : without(givenRows(), all);
        source = evaluation;
        return cursor;
    }

    private TupleSet givenRows() {
        TupleSet rows = new TupleSet(row.length, budget);
        for (int i = 0; i < givenCount; i++) {
            rows.add(Arrays.copyOfRange(given.array(), i * row.length, (i + 1) * row.length));
        }
        return rows;
    }

    private static Cursor without(TupleSet seen, Cursor all) {
        int[] slots = TupleSet.firstSlots(seen.width());
        return next -> {
            while (all.next(next)) {
                if (seen.find(next, slots) == TupleSet.ABSENT) {
                    return true;
                }
            }
            return false;
        };
    }

    private boolean advance(Evaluation evaluation) {
        Cursor current = evaluation.equals(source) ? cursor : open(evaluation);
        // While it works it is held only here, so that its memory is free if it is dropped.
        source = null;
        cursor = unused -> false;
        boolean found = current.next(row);
        source = evaluation;
        cursor = current;
        if (found) {
            given.addAll(row, row.length);
            givenCount++;
        }
        if (!found
                || (givenCount > MOST_REMEMBERED
                        && (evaluation.plan.answersFromStage()
                                || !requireNonNull(attempts).goalsMayGiveWay()))) {
            settle();
        }
        return found;
    }

    private void settle() {
        if (attempts != null) {
            attempts.settle();
            attempts = null;
            given.release();
        }
    }

    @Override
    public List<Column> columns() {
        return columns;
    }

    @Override
    public boolean next() {
        if (failure != null) {
            throw failure;
        } else if (yesOrNo && started) {
            return false;
        }
        try {
            budget.spend(1);
            started = true;
            holds = attempts == null ? cursor.next(row) : attempts.run(advance);
            return holds || yesOrNo;
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw fail(stopped);
        }
    }

    @Override
    public long count() {
        long count = 0;
        for (; attempts != null || failure != null || yesOrNo; count++) {
            if (!next()) {
                return count;
            }
        }
        try {
            return count + cursor.count(row);
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw fail(stopped);
        }
    }

    @Override
    public Value get(int column) {
        return yesOrNo ? new Value.Bool(holds) : coding.decode(row[column]);
    }

    @Override
    public Map<String, Long> stats() {
        Map<String, Long> stats = work.counters();
        stats.put("elapsed_ms", budget.elapsed().toMillis());
        return stats;
    }

    /** Lets go of the evaluator. */
    private HornbeamException fail(Throwable stopped) {
        attempts = null;
        source = null;
        cursor = unused -> false;
        failure = Blame.of(stopped, work, budget.progress());
        return failure;
    }
}
