package dev.hornbeam.database.sql.recursion;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.database.sql.plan.Execution;
import dev.hornbeam.database.sql.plan.Feed;
import dev.hornbeam.database.sql.plan.Iterators;
import dev.hornbeam.database.sql.plan.Keys;
import dev.hornbeam.database.sql.plan.SqlCompiler;
import dev.hornbeam.database.sql.plan.SqlTypes;
import dev.hornbeam.database.sql.plan.Subplan;
import dev.hornbeam.database.sql.plan.Trees;
import dev.hornbeam.database.sql.plan.WorkingTable;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.storage.store.TableVersion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.jspecify.annotations.Nullable;

/**
 * A recursion run round by round on Calcite's operators, and streamed. It serves UNION ALL, where rows count as often as
 * they are found, and the few forms of UNION that are not Horn rules.
 */
final class LoopFeed implements Feed {
    /** A round of SQL costs about as much as this many rounds of rules. */
    private static final int ROUND_WEIGHT = 10;

    /** A recursion that is known to repeat for ever may still give this many rows, for a reader with a LIMIT. */
    private static final int ROWS_OF_AN_ENDLESS_RECURSION = 100_000;

    /** A compiled branch, and whose rows it gives. */
    private record Branch(WorkingTable target, Subplan plan) {}

    private final Member shown;
    private final boolean keepsDuplicates;
    private final boolean linear;
    private final List<Branch> steps;
    private final List<Branch> seeds;
    private final Function<Map<Integer, Keys>, List<Branch>> compileSeeds;

    /** The columns that every step copies from the row it starts from, so that a key on them is a key on the seeds. */
    private final Set<Integer> handedOn;

    private final Map<Integer, Keys> keys;
    private final Span place;

    private LoopFeed(List<Member> members, Member shown, boolean keepsDuplicates, SqlCompiler compiler) {
        this.shown = shown;
        this.keepsDuplicates = keepsDuplicates;
        this.linear =
                members.stream().flatMap(member -> member.branches.stream()).allMatch(branch -> reads(branch) <= 1);
        this.steps = compile(members, true, Map.of(), compiler);
        this.compileSeeds = wanted -> compile(members, false, wanted, compiler);
        this.seeds = compileSeeds.apply(Map.of());
        this.handedOn = IntStream.range(
                        0, members.size() == 1 && linear ? rowType().getFieldCount() : 0)
                .filter(column -> shown.branches.stream()
                        .allMatch(branch -> reads(branch) == 0 || origin(branch, column) == column))
                .boxed()
                .collect(Collectors.toSet());
        this.keys = Map.of();
        this.place = compiler.placeOf(shown.item.getParserPosition());
    }

    private LoopFeed(LoopFeed free, Map<Integer, Keys> keys) {
        this.shown = free.shown;
        this.keepsDuplicates = free.keepsDuplicates;
        this.linear = free.linear;
        this.steps = free.steps;
        this.compileSeeds = free.compileSeeds;
        this.seeds = compileSeeds.apply(keys);
        this.handedOn = free.handedOn;
        this.keys = keys;
        this.place = free.place;
    }

    static Feed of(List<Member> members, Member shown, boolean keepsDuplicates, SqlCompiler compiler) {
        return new LoopFeed(members, shown, keepsDuplicates, compiler);
    }

    private static List<Branch> compile(
            List<Member> members, boolean recursive, Map<Integer, Keys> wanted, SqlCompiler compiler) {
        return members.stream()
                .flatMap(member -> member.branches.stream()
                        .filter(branch -> (reads(branch) > 0) == recursive)
                        .map(branch -> new Branch(member.table(), compiler.compile(branch, wanted))))
                .toList();
    }

    private static long reads(RelNode branch) {
        return Trees.feeds(branch).stream()
                .filter(WorkingTable.class::isInstance)
                .count();
    }

    /** The column of the working table that a column of the node is a copy of, or -1. */
    private static int origin(RelNode node, int column) {
        if (node instanceof Project project) {
            return SqlTypes.withoutHarmlessCasts(project.getProjects().get(column)) instanceof RexInputRef input
                    ? origin(project.getInput(), input.getIndex())
                    : -1;
        } else if (node instanceof Join join) {
            int leftWidth = join.getLeft().getRowType().getFieldCount();
            return column < leftWidth ? origin(join.getLeft(), column) : origin(join.getRight(), column - leftWidth);
        }
        return node instanceof Filter filter
                ? origin(filter.getInput(), column)
                : Trees.feedOf(node) instanceof WorkingTable ? column : -1;
    }

    @Override
    public RelDataType rowType() {
        return shown.table().rowType();
    }

    @Override
    public double estimate() {
        return UNBOUNDED;
    }

    @Override
    public Feed bind(Map<Integer, Keys> bound) {
        Map<Integer, Keys> usable = new TreeMap<>(bound);
        usable.entrySet()
                .removeIf(entry ->
                        !handedOn.contains(entry.getKey()) || entry.getValue().variesByRound());
        return usable.isEmpty() ? this : new LoopFeed(this, usable);
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        return execution.streamOnceThenKeep(
                this, owner -> Iterators.flatMap(Iterators.until(new Run(owner)::nextRound), List::iterator));
    }

    @Override
    public String describe() {
        return "rounds of " + shown.name() + (keepsDuplicates ? ", keeping duplicates" : "")
                + Keys.describe(keys, rowType());
    }

    @Override
    public String details(Statistics statistics) {
        return Stream.concat(
                        seeds.stream()
                                .map(seed -> "first:\n"
                                        + seed.plan().explain(statistics).indent(4)),
                        steps.stream()
                                .map(step -> "each round:\n"
                                        + step.plan().explain(statistics).indent(4)))
                .collect(joining());
    }

    private final class Run {
        private final Execution execution;
        private final long roundLimit;
        private final Map<Feed, Set<List<@Nullable Object>>> seen = new HashMap<>();
        private Map<Feed, List<@Nullable Object[]>> working = Map.of();
        private Budget workingBudget;
        private long rounds;
        private long rowCount;

        /** Brent's cycle finding: the rows of the last round whose number was a power of two. */
        private Set<List<Object>> landmark = Set.of();

        private boolean endless;

        Run(Execution execution) {
            this.execution = execution;
            this.workingBudget = execution.budget().part();
            this.roundLimit = execution.budget().limits().rounds() / ROUND_WEIGHT
                    + execution.snapshot().tables().values().stream()
                            .mapToLong(TableVersion::rowCount)
                            .sum();
        }

        /** The shown member's rows of one more round, or null when there are no more rounds. */
        @Nullable
        List<@Nullable Object[]> nextRound() {
            try {
                Map<Feed, List<@Nullable Object[]>> found = runBranches();
                if (found.isEmpty() && (rounds > 0 || keepsDuplicates)) {
                    workingBudget.release();
                    return null;
                }
                watchForEndlessness(found);
                if (!linear) {
                    working.forEach((table, rows) -> found.merge(
                            table,
                            rows,
                            (fresh, old) ->
                                    Stream.concat(fresh.stream(), old.stream()).toList()));
                }
                List<@Nullable Object[]> all = found.getOrDefault(shown.table(), List.of());
                List<@Nullable Object[]> fresh = linear
                        ? all
                        : all.subList(
                                0,
                                all.size()
                                        - working.getOrDefault(shown.table(), List.of())
                                                .size());
                working = found;
                return fresh;
            } catch (LimitException limit) {
                Diagnostic cause = limit.firstError();
                throw cause.place() != null || !keepsDuplicates || cause.code() == Code.CANCELLED
                        ? limit
                        : stopped(cause.code(), cause.message(), cause.remedy());
            }
        }

        private Map<Feed, List<@Nullable Object[]>> runBranches() {
            Execution round = execution.round(working);
            Budget kept = execution.budget().part();
            Map<Feed, List<@Nullable Object[]>> found = new HashMap<>();
            for (Branch branch : rounds == 0 ? seeds : steps) {
                branch.plan().run(round).forEachRemaining(row -> {
                    if (keepsDuplicates
                            || seen.computeIfAbsent(branch.target(), unused -> new HashSet<>())
                                    .add(Arrays.asList(row))) {
                        (keepsDuplicates ? kept : execution.budget()).charge(Execution.bytesOf(row));
                        found.computeIfAbsent(branch.target(), unused -> new ArrayList<>())
                                .add(row);
                        rowCount++;
                    }
                });
            }
            round.budget().release();
            workingBudget.release();
            workingBudget = kept;
            return found;
        }

        private void watchForEndlessness(Map<Feed, List<@Nullable Object[]>> found) {
            execution.count("rounds", 1);
            execution.budget().check();
            if (++rounds > roundLimit) {
                throw stopped(
                        Code.ROUND_LIMIT,
                        "the recursion " + shown.name() + " was still finding rows after " + roundLimit + " rounds",
                        "bound it with a WHERE, or raise --max-rounds");
            } else if (endless && rowCount > ROWS_OF_AN_ENDLESS_RECURSION) {
                throw stopped(
                        Code.ROUND_LIMIT,
                        "the recursion " + shown.name()
                                + " goes round a cycle, and would never end; it reached the limit of "
                                + ROWS_OF_AN_ENDLESS_RECURSION + " rows",
                        "read it with a LIMIT");
            }
            if (keepsDuplicates
                    && !endless
                    && found.values().stream().mapToInt(List::size).sum() <= ROWS_OF_AN_ENDLESS_RECURSION) {
                Set<List<Object>> distinct = new HashSet<>();
                found.forEach((table, rows) -> rows.forEach(row -> distinct.add(List.of(table, Arrays.asList(row)))));
                // Each row leads to the next on its own, so rows that lead back to themselves do so for ever.
                endless = !landmark.isEmpty() && distinct.containsAll(landmark);
                landmark = Long.bitCount(rounds) == 1 ? distinct : landmark;
            }
        }

        private LimitException stopped(Code code, String message, String remedy) {
            return new LimitException(
                    code,
                    place,
                    message,
                    (keepsDuplicates ? "UNION ALL follows a cycle for ever, and UNION does not: write UNION, or " : "")
                            + remedy);
        }
    }
}
