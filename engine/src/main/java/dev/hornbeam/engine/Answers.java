package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The distinct answers of one query. After a failure every further read fails too, so a part is never taken for the whole. */
public final class Answers implements RowStream {
    private final List<Column> columns;
    private final boolean yesOrNo;
    private final Budget budget;
    private final Work work;
    private final int[] row;
    private Cursor cursor = unused -> false;
    private Coding coding = new Dictionary(Memory.UNCOUNTED);
    private @Nullable HornbeamException failure;
    private @Nullable Race race;
    private boolean started;
    private boolean holds;

    private Answers(Query query, Budget budget, Work work) {
        this.work = work;
        this.columns = query.columns();
        this.yesOrNo = query.variables().isEmpty();
        this.budget = budget;
        this.row = new int[query.variables().size()];
    }

    public static RowStream of(Plan plan, Facts facts, Budget budget) {
        return of(plan, facts, true, budget, new Work(budget));
    }

    /** The same, for a caller that reads the counts of the work itself. */
    static RowStream counted(Plan plan, Facts facts, Budget budget, Work work) {
        return of(plan, facts, false, budget, work);
    }

    private static RowStream of(Plan plan, Facts facts, boolean mayHandOver, Budget budget, Work work) {
        Plan fromRules = plan.fromRules();
        if (fromRules == null) {
            return of(plan, () -> new Workspace(List.of(plan), facts, budget), budget, work);
        }
        Budget reading = budget.part();
        try {
            Answers answers = of(plan, () -> new Workspace(List.of(plan), facts, reading), reading, work);
            answers.findFirstRow();
            work.chose(Work.Choice.KEPT_RELATIONS_READ);
            return answers;
        } catch (Facts.NotKept | LimitException unusable) {
            // Reading a large kept relation can take more memory than streaming it from its rules.
            reading.release();
            budget.check();
            return mayHandOver && unusable instanceof Facts.NotKept pending && pending.isKeptNow != null
                    ? new Handover(
                            part -> of(fromRules, facts, part),
                            pending.isKeptNow,
                            () -> of(plan, facts, false, budget, new Work(budget)),
                            budget)
                    : of(fromRules, facts, false, budget, work);
        }
    }

    /** For one of several queries that share their work. */
    public static Answers of(Plan plan, Workspace workspace, Budget budget) {
        return of(plan, () -> workspace, budget, new Work(budget));
    }

    /** For a query that lists a relation which is there already. */
    static Answers of(Query query, SetRelation rows, Coding coding, Budget budget) {
        Answers answers = new Answers(query, budget, new Work(budget));
        answers.coding = coding;
        answers.cursor = Cursor.of(rows);
        return answers;
    }

    private static Answers of(Plan plan, Supplier<Workspace> workspace, Budget budget, Work work) {
        Answers answers = new Answers(plan.query(), budget, work);
        try {
            answers.start(plan, workspace.get());
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw answers.fail(stopped);
        }
        return answers;
    }

    /** Finds the first row now, and gives it when it is asked for. */
    private void findFirstRow() {
        Cursor rest = cursor;
        int[] first = new int[row.length];
        try {
            cursor = rest.next(first) ? Cursor.of(first, rest) : unused -> false;
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw fail(stopped);
        }
    }

    private void start(Plan plan, Workspace workspace) {
        coding = workspace.coding();
        if (plan.rivals().isEmpty()) {
            cursor = new Evaluation(plan, workspace, budget, work).start(true);
        } else {
            race = new Race(plan, workspace, budget, work);
            cursor = race;
            race.start();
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
            holds = cursor.next(row);
            if (yesOrNo) {
                close();
            }
            return holds || yesOrNo;
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw fail(stopped);
        }
    }

    @Override
    public long count() {
        if (failure != null || yesOrNo) {
            return RowStream.super.count();
        }
        try {
            return cursor.count(row);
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

    @Override
    public void close() {
        if (race != null) {
            race.close();
        }
    }

    /** Lets go of the evaluator. */
    private HornbeamException fail(Throwable stopped) {
        close();
        race = null;
        cursor = unused -> false;
        failure = blamed(stopped, work);
        return failure;
    }

    /** Names the rule that was growing, if a limit stopped the work. */
    static HornbeamException blamed(Throwable stopped, Work work) {
        HornbeamException error = stopped instanceof HornbeamException known ? known : Budget.outOfMemory();
        Diagnostic cause = error.firstError();
        Optional<Rule> busiest = work.busiestRule();
        if (error instanceof LimitException && cause.code() != Code.CANCELLED && busiest.isPresent()) {
            Rule rule = busiest.get();
            String growing = "; this rule for " + rule.predicate().userName() + " had derived "
                    + work.yieldOf(rule).rows() + " rows and kept growing";
            error = new LimitException(cause.code(), rule.origin().span(), cause.message() + growing, cause.remedy());
        }

        return error;
    }
}
