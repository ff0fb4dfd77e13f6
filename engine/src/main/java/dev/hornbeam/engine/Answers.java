package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The distinct answers of one query. After a failure every further read fails too, so a part is never taken for the whole. */
public final class Answers implements RowStream {
    private final List<Column> columns;
    private final boolean yesOrNo;
    private final Budget budget;
    private final Work work = new Work();
    private final int[] row;
    private Cursor cursor = unused -> false;
    private Coding coding = new Dictionary(Memory.UNCOUNTED);
    private @Nullable HornbeamException failure;
    private boolean started;
    private boolean holds;

    private Answers(Query query, Budget budget) {
        this.columns = query.columns();
        this.yesOrNo = query.variables().isEmpty();
        this.budget = budget;
        this.row = new int[query.variables().size()];
    }

    public static Answers of(Plan plan, Facts facts, Budget budget) {
        Answers answers = new Answers(plan.query(), budget);
        try {
            answers.start(new Evaluation(plan, facts, budget, answers.work));
        } catch (HornbeamException | OutOfMemoryError stopped) {
            throw answers.fail(stopped);
        }
        return answers;
    }

    private void start(Evaluation evaluation) {
        coding = evaluation.coding();
        cursor = evaluation.start();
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
        Map<String, Long> stats = new LinkedHashMap<>();
        stats.put("goals_expanded", work.goalsExpanded);
        stats.put("repeats_terminated", work.repeatsTerminated);
        stats.put("repeats_fed", work.repeatsFed);
        stats.put("assertions_touched", work.assertionsTouched);
        stats.put("rounds", work.rounds);
        stats.put("rows_derived", work.rowsDerived());
        work.shortcuts().forEach((shortcut, times) -> stats.put(shortcut.name().toLowerCase(Locale.ROOT), times));
        stats.put("elapsed_ms", budget.elapsed().toMillis());
        return stats;
    }

    /** Lets go of the evaluator, and names the rule that was growing if a limit stopped it. */
    private HornbeamException fail(Throwable stopped) {
        cursor = unused -> false;
        HornbeamException error = stopped instanceof HornbeamException known ? known : Budget.outOfMemory();
        Diagnostic cause = error.firstError();
        Optional<Rule> busiest = work.busiestRule();
        if (error instanceof LimitException && cause.code() != Code.CANCELLED && busiest.isPresent()) {
            Rule rule = busiest.get();
            String growing = "; this rule for " + rule.predicate().userName() + " had derived "
                    + work.yieldOf(rule).rows + " rows and kept growing";
            error = new LimitException(cause.code(), rule.origin().span(), cause.message() + growing, cause.remedy());
        }
        failure = error;
        return error;
    }
}
