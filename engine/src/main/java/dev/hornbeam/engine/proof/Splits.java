package dev.hornbeam.engine.proof;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says in which ways a doubly recursive rule may split a fact into its halves, the rule's recursive atoms. */
final class Splits implements BodySolver.Recursion {
    static final int ANY_HEIGHT = Integer.MAX_VALUE;

    private static final int MOST_ROWS_AT_ANY_HEIGHT = 200_000;
    private static final int BYTES_PER_ROW = 120;

    /** Ends a search among all splits. */
    static final class TooMany extends RuntimeException {
        private static final long serialVersionUID = 1L;

        TooMany() {
            super(null, null, false, false);
        }
    }

    private record Question(Predicate predicate, List<@Nullable Value> pattern, int height) {}

    private final Model model;
    private final int height;
    private final Budget budget;
    private final Map<Question, Set<List<Value>>> known = new HashMap<>();
    private final Map<Integer, BodySolver> bodiesByHeight = new HashMap<>();
    private long rowsRead;
    private boolean leftOutAny;

    /** A half that is searched for must have a proof in which its own group's rules are at most so high. */
    Splits(Model model, int height, Budget budget) {
        this.model = model;
        this.height = height;
        this.budget = budget;
    }

    boolean hasLeftOutAny() {
        return leftOutAny;
    }

    @Override
    public int fewestRecursiveAtoms() {
        return 2;
    }

    @Override
    public Collection<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern) {
        boolean ground = pattern.stream().allMatch(Objects::nonNull);
        if (height != ANY_HEIGHT) {
            Collection<List<Value>> rows =
                    ground ? model.rows(predicate, pattern, 1) : rowsUpTo(height, predicate, pattern);
            leftOutAny = leftOutAny
                    || (!ground
                            && model.rows(predicate, pattern, rows.size() + 1).size() > rows.size());
            return rows;
        }
        // This half is asked about once for each middle value, so fetch all rows with its prefix once, and look it up.
        if (ground && model.maySearchFreely(predicate)) {
            List<@Nullable Value> prefix = new ArrayList<>(pattern);
            prefix.set(prefix.size() - 1, null);
            return allRows(predicate, prefix).contains(pattern)
                    ? List.of(pattern.stream().filter(Objects::nonNull).toList())
                    : List.of();
        }
        Set<List<Value>> rows = allRows(predicate, pattern);
        count(rows.size());
        return rows;
    }

    private Set<List<Value>> allRows(Predicate predicate, List<@Nullable Value> pattern) {
        return known.computeIfAbsent(new Question(predicate, pattern, ANY_HEIGHT), unused -> {
            List<List<Value>> rows = model.rows(predicate, pattern, MOST_ROWS_AT_ANY_HEIGHT + 1);
            count(rows.size());
            budget.charge((long) BYTES_PER_ROW * rows.size());
            return new LinkedHashSet<>(rows);
        });
    }

    private void count(int rows) {
        rowsRead += rows;
        if (rowsRead > MOST_ROWS_AT_ANY_HEIGHT) {
            throw new TooMany();
        }
    }

    private Set<List<Value>> rowsUpTo(int most, Predicate predicate, List<@Nullable Value> pattern) {
        Question question = new Question(predicate, pattern, most);
        Set<List<Value>> rows = known.get(question);
        if (rows == null) {
            rows = derive(most, predicate, pattern);
            budget.charge(BYTES_PER_ROW * (1L + rows.size()));
            known.put(question, rows);
        }
        return rows;
    }

    private Set<List<Value>> derive(int most, Predicate predicate, List<@Nullable Value> pattern) {
        Set<List<Value>> rows = new LinkedHashSet<>(
                model.hasRows(predicate) ? model.rows(Model.stored(predicate), pattern, Integer.MAX_VALUE) : List.of());
        for (Clause clause : most == 0 ? List.<Clause>of() : model.clausesOf(predicate)) {
            Map<Variable, Value> given = Fact.match(clause.head(), pattern, Map.of());
            for (List<Literal> body : clause.branches()) {
                if (given != null) {
                    bodiesBelow(most).search(clause, body, given, binding -> {
                        rows.add(Fact.of(clause.head(), binding).values());
                        return true;
                    });
                }
            }
        }
        return rows;
    }

    private BodySolver bodiesBelow(int most) {
        return bodiesByHeight.computeIfAbsent(
                most,
                unused -> new BodySolver(
                        model,
                        new BodySolver.Recursion() {
                            @Override
                            public int fewestRecursiveAtoms() {
                                return 1;
                            }

                            @Override
                            public Collection<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern) {
                                return rowsUpTo(most - 1, predicate, pattern);
                            }
                        },
                        budget));
    }
}
