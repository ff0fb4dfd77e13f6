package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Ids;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Solves bodies on one state of the relations, a row at a time. A predicate that is not held is unfolded into its rules. */
final class Joins {
    /** The relations of the state. */
    interface Held {
        /** Null if the predicate is not held. */
        @Nullable
        RowFinder by(Predicate predicate, int[] keyColumns);
    }

    private final Held held;
    private final CompiledBodies bodies;
    private final UpkeepAllowance effort;
    private final IdentityHashMap<Body.Move, RowFinder> lookups = new IdentityHashMap<>();

    Joins(Held held, CompiledBodies bodies, UpkeepAllowance effort) {
        this.held = held;
        this.bodies = bodies;
        this.effort = effort;
    }

    /** Visits each solution in which some arguments have a row's values. Returns false as soon as the visitor does. */
    boolean solve(Body body, int[] argumentSlots, int[] row, int knownLiteral, Visitor visitor) {
        effort.spend();
        int[] frame = body.match(argumentSlots, row);
        return frame == null || solve(body, body.start(frame, knownLiteral), frame, () -> visitor.visit(frame));
    }

    void solveAll(Body body, int[] argumentSlots, int[] row, int knownLiteral, Consumer<int[]> visitor) {
        solve(body, argumentSlots, row, knownLiteral, frame -> {
            visitor.accept(frame);
            return true;
        });
    }

    boolean hasSolution(Body body, int[] argumentSlots, int[] row) {
        return !solve(body, argumentSlots, row, Body.NO_LITERAL, frame -> false);
    }

    /** Is given the frame of each solution, and says whether to go on. */
    interface Visitor {
        boolean visit(int[] frame);
    }

    private boolean solve(Body body, Body.Step step, int[] frame, BooleanSupplier visitor) {
        effort.spend();
        if (step.moves.length == 0) {
            return visitor.getAsBoolean();
        }
        Body.Move move = step.moves.length == 1 ? step.moves[0] : cheapest(step, frame);
        if (move.atom == null) {
            return !computes(body, move, frame) || solve(body, move.next(), frame, visitor);
        }
        int[] row = Body.read(move.argumentSlots, frame);
        if (move.onlyTests) {
            boolean matches = !lookup(move).forEach(row, () -> !bind(move, row, frame));
            return matches == move.literal instanceof Negation || solve(body, move.next(), frame, visitor);
        }
        return lookup(move).forEach(row, () -> !bind(move, row, frame) || solve(body, move.next(), frame, visitor));
    }

    private Body.Move cheapest(Body.Step step, int[] frame) {
        Body.Move best = step.moves[0];
        long fewest = Long.MAX_VALUE;
        for (int i = 0; i < step.moves.length && fewest > 1; i++) {
            long count = count(step.moves[i], frame);
            if (count < fewest) {
                fewest = count;
                best = step.moves[i];
            }
        }
        return best;
    }

    private long count(Body.Move move, int[] frame) {
        effort.spend();
        return move.atom == null ? 1 : lookup(move).count(Body.read(move.argumentSlots, frame));
    }

    private boolean bind(Body.Move move, int[] row, int[] frame) {
        for (int column : move.bindingColumns) {
            frame[move.argumentSlots[column]] = row[column];
        }
        for (int column : move.repeatedColumns) {
            if (frame[move.argumentSlots[column]] != row[column]) {
                effort.spend();
                return false;
            }
        }
        return true;
    }

    private boolean computes(Body body, Body.Move move, int[] frame) {
        Function<Variable, Value> values = variable -> bodies.coding.decode(frame[body.slot(variable)]);
        if (move.literal instanceof Assignment assignment) {
            int id = bodies.coding.encode(assignment.value().valueUnder(values, effort.budget));
            int target = body.slot(assignment.target());
            frame[target] = move.assigns ? id : frame[target];
            return frame[target] == id;
        }
        Condition test = (Condition) (move.literal instanceof Negation negation ? negation.negated() : move.literal);
        return test.comparison()
                        .holds(
                                test.left().valueUnder(values, effort.budget),
                                test.right().valueUnder(values, effort.budget),
                                effort.budget)
                != move.literal instanceof Negation;
    }

    private RowFinder lookup(Body.Move move) {
        RowFinder lookup = lookups.get(move);
        if (lookup == null) {
            Predicate predicate = requireNonNull(move.atom).predicate();
            lookup = held.by(predicate, move.keyColumns);
            lookup = lookup != null ? lookup : new Unfolding(bodies.of(predicate), move.keyColumns);
            lookups.put(move, lookup);
        }
        return lookup;
    }

    /** It may give a row more than once. */
    private final class Unfolding implements RowFinder {
        private final List<Body> rules;
        private final int[] keyColumns;
        private final Body.@Nullable Step[] starts;

        Unfolding(List<Body> rules, int[] keyColumns) {
            this.rules = rules;
            this.keyColumns = keyColumns;
            this.starts = new Body.Step[rules.size()];
        }

        @Override
        public long count(int[] row) {
            int[] key = keyOf(row);
            long count = 0;
            for (int i = 0; i < starts.length; i++) {
                int[] frame = rules.get(i).match(rules.get(i).headSlots, key);
                if (frame != null) {
                    Body.Step step = start(i, frame);
                    count += step.moves.length == 0 ? 1 : Joins.this.count(cheapest(step, frame), frame);
                }
            }
            return count;
        }

        @Override
        public boolean forEach(int[] row, BooleanSupplier visitor) {
            int[] key = keyOf(row);
            for (int i = 0; i < starts.length; i++) {
                Body body = rules.get(i);
                int[] frame = body.match(body.headSlots, key);
                if (frame != null
                        && !solve(body, start(i, frame), frame, () -> {
                            for (int column = 0; column < row.length; column++) {
                                row[column] = frame[body.headSlots[column]];
                            }
                            return visitor.getAsBoolean();
                        })) {
                    return false;
                }
            }
            return true;
        }

        private int[] keyOf(int[] row) {
            int[] key = new int[row.length];
            Arrays.fill(key, Ids.NONE);
            for (int column : keyColumns) {
                key[column] = row[column];
            }
            return key;
        }

        private Body.Step start(int rule, int[] frame) {
            Body.Step start = starts[rule];
            if (start == null) {
                start = rules.get(rule).start(frame, Body.NO_LITERAL);
                starts[rule] = start;
            }
            return start;
        }
    }
}
