package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Recursion;
import dev.hornbeam.sql.algebra.Rel;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.storage.store.TableVersion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A recursion run round by round, and streamed. It serves UNION ALL, where rows count as often as they are found, and whatever rules cannot say. */
public final class Rounds implements Operator {
    /** A round of SQL costs about as much as this many rounds of rules. */
    private static final int ROUND_WEIGHT = 10;

    /** A recursion that is known to repeat for ever may still give this many rows, for a reader with a LIMIT. */
    private static final int ROWS_OF_AN_ENDLESS_RECURSION = 100_000;

    /** A planned branch, whose rows it gives, and the columns in which it gives them. */
    public record Branch(int member, Operator rows, List<Expr.Variable> columns) {}

    private final Rel.Recursive shown;
    private final Recursion recursion;
    private final List<Branch> seeds;
    private final List<Branch> steps;
    private final boolean repeatable;

    /** Steps are {@code repeatable} if the same row always leads to the same rows. */
    public Rounds(Rel.Recursive shown, List<Branch> seeds, List<Branch> steps, boolean repeatable) {
        this.shown = shown;
        this.recursion = shown.recursion();
        this.seeds = seeds;
        this.steps = steps;
        this.repeatable = repeatable;
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        return new Run(frame);
    }

    private final class Run implements SlotCursor {
        private final StatementFrame reader;
        private final StatementFrame own;
        private final int[] into = Slots.of(shown.columns());
        private final Budget holding;
        private final List<Set<Object>> seen = new ArrayList<>();
        private final long roundLimit;
        private final SlotCursor rows = SlotCursor.chain(this::nextBranch);
        private Iterator<Branch> branches = seeds.iterator();
        private List<RowBuffer> working;
        private List<RowBuffer> found;
        private long rounds;
        private long rowCount;

        /** Brent's cycle finding: the rows of the last round whose number was a power of two. */
        private Set<Object> landmark = Set.of();

        private boolean endless;

        Run(StatementFrame reader) {
            this.reader = reader;
            this.own = reader.copy();
            this.holding = reader.execution().holdingOf(Rounds.this);
            this.working = buffers();
            this.found = buffers();
            this.roundLimit = holding.limits().rounds() / ROUND_WEIGHT
                    + reader.execution().snapshot.tables().values().stream()
                            .mapToLong(TableVersion::rowCount)
                            .sum();
            recursion.members().forEach(member -> seen.add(new HashSet<>()));
        }

        private List<RowBuffer> buffers() {
            return recursion.members().stream()
                    .map(member -> new RowBuffer(holding.part()))
                    .toList();
        }

        @Override
        public boolean next() {
            try {
                return rows.next();
            } catch (LimitException limit) {
                Diagnostic cause = limit.firstError();
                throw cause.place() != null || !recursion.keepsDuplicates() || cause.code() == Code.CANCELLED
                        ? limit
                        : stopped(cause.code(), cause.message(), cause.remedy());
            }
        }

        private @Nullable SlotCursor nextBranch() {
            if (!branches.hasNext() && !nextRound()) {
                return null;
            }
            Branch branch = branches.next();
            int[] columns = Slots.of(branch.columns());
            SlotCursor given = branch.rows().open(own);
            return () -> {
                while (given.next()) {
                    @Nullable Object[] row = own.save(columns);
                    if (recursion.keepsDuplicates() || Operators.isNew(row, seen.get(branch.member()), holding)) {
                        found.get(branch.member()).add(row);
                        rowCount++;
                        holding.progress().derived(1);
                        if (branch.member() == shown.member()) {
                            reader.restore(into, row);
                            return true;
                        }
                    }
                }
                return false;
            };
        }

        private boolean nextRound() {
            // A step that is not linear may find rows though the seeds have none.
            if (steps.isEmpty()
                    || (found.stream().allMatch(buffer -> buffer.rows.isEmpty())
                            && (rounds > 0 || recursion.keepsDuplicates()))) {
                return false;
            }
            watchForEndlessness();
            for (int member = 0; member < found.size(); member++) {
                if (!recursion.linear()) {
                    working.get(member).rows.forEach(found.get(member)::add);
                }
                working.get(member).holding.release();
                own.slots[recursion.members().get(member).working().slot()] = found.get(member);
            }
            working = found;
            found = buffers();
            branches = steps.iterator();
            return true;
        }

        private void watchForEndlessness() {
            own.execution().count("rounds", 1);
            String name = recursion.members().get(shown.member()).name();
            holding.progress().beginRound(name, ++rounds);
            if (rounds > roundLimit) {
                throw stopped(
                        Code.ROUND_LIMIT,
                        "the recursion " + name + " was still finding rows after " + roundLimit + " rounds",
                        "bound it with a WHERE, or raise --max-rounds");
            } else if (endless && rowCount > ROWS_OF_AN_ENDLESS_RECURSION) {
                throw stopped(
                        Code.ROUND_LIMIT,
                        "the recursion " + name + " goes round a cycle, and would never end; it reached the limit of "
                                + ROWS_OF_AN_ENDLESS_RECURSION + " rows",
                        "read it with a LIMIT");
            }
            if (recursion.keepsDuplicates()
                    && repeatable
                    && !endless
                    && found.size() == 1
                    && found.get(0).rows.size() <= ROWS_OF_AN_ENDLESS_RECURSION) {
                Set<Object> distinct = new HashSet<>();
                found.get(0).rows.forEach(row -> distinct.add(Arrays.asList(row)));
                // Each row leads to the next on its own, so rows that lead back to themselves do so for ever.
                endless = !landmark.isEmpty() && distinct.containsAll(landmark);
                landmark = Long.bitCount(rounds) == 1 ? distinct : landmark;
            }
        }

        private LimitException stopped(Code code, String message, String remedy) {
            return new LimitException(
                    code,
                    recursion.place(),
                    message,
                    (recursion.keepsDuplicates()
                                    ? "UNION ALL follows a cycle for ever, and UNION does not: write UNION, or "
                                    : "")
                            + remedy);
        }
    }
}
