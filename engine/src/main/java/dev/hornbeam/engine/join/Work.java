package dev.hornbeam.engine.join;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Counts what one query does, or one of its threads. */
@SuppressWarnings("EnumOrdinal") // An array is the cheapest map from choices to counts.
public final class Work {
    public long goalsExpanded;

    /** Those of the goals that have a table of answers.  */
    public long goalsTabled;

    /** Repeated goals in last position, which were failed. */
    public long repeatsTerminated;

    /** Other repeated goals, which were fed the answers of the first. */
    public long repeatsFed;

    public long assertionsTouched;

    /** The bindings and the words of sets that have passed through the operators of whole joins. */
    public long joinSteps;

    public long rounds;

    /** Something that was decided while running. */
    public enum Choice {
        WALKS,
        SHARED_CALLS,
        SOURCE_SEARCHES,
        MATRIX_PRODUCTS,
        SEPARATE_PARTS,
        KEY_BLOCKS,
        PARALLEL_JOINS,
        INTERSECTIONS,
        RANGE_SCANS,
        JOINS_REORDERED,
        LIST_SETS,
        HASH_SETS,
        BITMAP_SETS,
        BEST_FIRST,
        BEST_FIRST_GIVEN_UP,

        PLANNED_AGAIN,
        CHANGED_TO_GOALS,
        CHANGED_TO_WHOLE,
        RELATIONS_REUSED,
        KEPT_RELATIONS_READ
    }

    /** How many new rows one rule has derived. */
    public final class Yield {
        private final Rule rule;
        private long rows;

        /** Those of the rows that a plan derived which then gave way to another. */
        private long abandoned;

        private Yield(Rule rule) {
            this.rule = rule;
        }

        /** Says that the rule is being worked on from now. */
        public void enter() {
            progress.enter(rule);
        }

        public void add(long count) {
            rows += count;
            progress.derived(count);
        }

        /** For rows that the query's {@link Progress} has been told of already. */
        public void addShown(long count) {
            rows += count;
        }

        public long abandoned() {
            return abandoned;
        }

        public long rows() {
            return rows;
        }
    }

    private static final Choice[] CHOICES = Choice.values();

    private final long[] choices = new long[CHOICES.length];
    private final IdentityHashMap<Rule, Yield> yields = new IdentityHashMap<>(4);

    private final Progress progress;

    public Work(Budget budget) {
        this.progress = budget.progress();
    }

    public void chose(Choice choice) {
        chose(choice, 1);
    }

    public void chose(Choice choice, long times) {
        choices[choice.ordinal()] += times;
    }

    public long times(Choice choice) {
        return choices[choice.ordinal()];
    }

    public Yield yieldOf(Rule rule) {
        return yields.computeIfAbsent(rule, Yield::new);
    }

    /** Adds another's counts to these, and sets those to zero. */
    public void takeFrom(Work other) {
        goalsExpanded += other.goalsExpanded;
        goalsTabled += other.goalsTabled;
        repeatsTerminated += other.repeatsTerminated;
        repeatsFed += other.repeatsFed;
        assertionsTouched += other.assertionsTouched;
        joinSteps += other.joinSteps;
        rounds += other.rounds;
        other.goalsExpanded = other.goalsTabled = other.repeatsTerminated = other.repeatsFed = 0;
        other.assertionsTouched = other.joinSteps = other.rounds = 0;
        for (int choice = 0; choice < choices.length; choice++) {
            choices[choice] += other.choices[choice];
            other.choices[choice] = 0;
        }
        other.yields.forEach((rule, derived) -> {
            yieldOf(rule).rows += derived.rows;
            yieldOf(rule).abandoned += derived.abandoned;
            derived.rows = derived.abandoned = 0;
        });
    }

    /** The counts by name. A choice that was never made is left out. */
    public Map<String, Long> counters() {
        long derived = 0;
        for (Yield each : yields.values()) {
            derived += each.rows;
        }
        Map<String, Long> counters = new LinkedHashMap<>();
        counters.put("goals_expanded", goalsExpanded);
        counters.put("repeats_terminated", repeatsTerminated);
        counters.put("repeats_fed", repeatsFed);
        counters.put("assertions_touched", assertionsTouched);
        counters.put("join_steps", joinSteps);
        counters.put("rounds", rounds);
        counters.put("rows_derived", derived);
        for (Choice choice : CHOICES) {
            if (choices[choice.ordinal()] > 0) {
                counters.put(choice.name().toLowerCase(Locale.ROOT), choices[choice.ordinal()]);
            }
        }
        return counters;
    }

    /** How many different goals have been kept with their answers: in tables, or in magic sets. */
    public long goalsKept() {
        long kept = goalsTabled;
        for (Yield each : yields.values()) {
            kept += each.rule.predicate().hasRole(Predicate.Role.WANTED) ? each.rows : 0;
        }
        return kept;
    }

    /** Says that the rows so far were derived in vain. */
    public void abandon() {
        yields.values().forEach(derived -> derived.abandoned = derived.rows);
    }

    public void forEachRule(BiConsumer<Rule, Yield> action) {
        yields.forEach(action);
    }

    /** The rule that has derived most, if any has derived anything. */
    public Optional<Rule> busiestRule() {
        return yields.keySet().stream()
                .filter(rule -> yieldOf(rule).rows > 0)
                .max(Comparator.comparingLong(rule -> yieldOf(rule).rows));
    }
}
