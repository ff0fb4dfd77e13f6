package dev.hornbeam.engine;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.value.Value;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What each rule cost in one run of a plan. Rows are counted. Time is sampled, so that measuring does not slow the run.
 *
 * @param stoppedBy the limit that ended the run early, or empty
 * @param course in a sentence, how the query left its first plan; or empty
 * @param costs the slowest first
 */
public record Analysis(long answers, Duration elapsed, String stoppedBy, String course, List<Cost> costs) {

    /** The helpers whose rows become those of the user's predicate. */
    private static final Set<Predicate.Role> OWN_ROLES =
            Set.of(Predicate.Role.TOTAL, Predicate.Role.DRAFT, Predicate.Role.DECIMALS);

    /**
     * For one of the user's rules, and all that the passes have made of it.
     *
     * @param otherRows those derived on the way: for helper predicates, and by a plan that gave way to another
     */
    public record Cost(Span rule, long rows, long otherRows, Duration time) {
        public String text() {
            return rule.text().replaceAll("\\s+", " ");
        }
    }

    /** A run that reaches a limit is reported as far as it got, since that is when the slow rule is wanted most. */
    public static Analysis of(Plan plan, Facts facts, Budget budget) {
        Work work = new Work(budget);
        long answers = 0;
        long start = System.nanoTime();
        String stoppedBy = "";
        try (RowStream rows = Answers.counted(plan, facts, budget, work)) {
            answers = plan.query().variables().isEmpty() ? holds(rows) : rows.count();
        } catch (LimitException limit) {
            if (limit.firstError().code() == Code.CANCELLED) {
                throw limit;
            }
            stoppedBy = limit.firstError().message();
        }
        Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
        budget.progress().sample();
        Map<Span, Duration> times = budget.progress().times();
        Map<Span, Long> rows = new HashMap<>();
        Map<Span, Long> otherRows = new HashMap<>();
        work.forEachRule((rule, derived) -> {
            long own = isOwn(rule.predicate()) ? derived.rows() - derived.abandoned() : 0;
            rows.merge(rule.origin().span(), own, Long::sum);
            otherRows.merge(rule.origin().span(), derived.rows() - own, Long::sum);
        });
        return new Analysis(
                answers,
                elapsed,
                stoppedBy,
                course(work),
                Stream.concat(rows.keySet().stream(), times.keySet().stream())
                        .distinct()
                        .map(rule -> new Cost(
                                rule,
                                rows.getOrDefault(rule, 0L),
                                otherRows.getOrDefault(rule, 0L),
                                times.getOrDefault(rule, Duration.ZERO)))
                        .sorted(Comparator.comparing(Cost::time)
                                .reversed()
                                .thenComparing(cost -> cost.rule().toString()))
                        .toList());
    }

    private static String course(Work work) {
        long toWhole = work.times(Work.Choice.CHANGED_TO_WHOLE);
        long toGoals = work.times(Work.Choice.CHANGED_TO_GOALS);
        if (toWhole > toGoals) {
            return "The goals gave way, and the relations were computed whole.";
        } else if (toGoals > 0) {
            return "Whole relations gave way, and the query was answered by goals.";
        }
        return work.times(Work.Choice.PLANNED_AGAIN) > 0
                ? "The query was planned again, once the sizes of some relations were known."
                : "";
    }

    private static boolean isOwn(Predicate predicate) {
        return predicate instanceof Predicate.Adorned adorned
                ? isOwn(adorned.of())
                : !(predicate instanceof Predicate.Helper helper)
                        || (OWN_ROLES.contains(helper.role()) && isOwn(helper.of()));
    }

    private static long holds(RowStream verdict) {
        return verdict.next() && verdict.get(0).equals(new Value.Bool(true)) ? 1 : 0;
    }

    public String text() {
        StringBuilder out =
                new StringBuilder(String.format(Locale.ROOT, "%10s %13s %13s  rule%n", "ms", "rows", "other rows"));
        for (Cost cost : costs) {
            out.append(String.format(
                    Locale.ROOT,
                    "%10.1f %,13d %,13d  %s  %% %s%n",
                    millis(cost.time()),
                    cost.rows(),
                    cost.otherRows(),
                    cost.text(),
                    cost.rule()));
        }
        return out + "\n" + (course.isEmpty() ? "" : course + "\n") + outcome() + "\n";
    }

    public String outcome() {
        return stoppedBy.isEmpty()
                ? String.format(
                        Locale.ROOT, "%,d %s in %.1f ms", answers, answers == 1 ? "answer" : "answers", millis(elapsed))
                : String.format(Locale.ROOT, "not finished after %.1f ms: %s", millis(elapsed), stoppedBy);
    }

    public static double millis(Duration time) {
        return Math.round(time.toNanos() / 1e5) / 10.0;
    }
}
