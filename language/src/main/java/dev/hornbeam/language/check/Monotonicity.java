package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Shows, where it can, that in a recursive min or max a better value only ever leads to better values. Then the order
 * in which rows are found does not matter, and a bound goal may be answered from the rows that it reaches.
 */
public final class Monotonicity {
    /** How a value moves as the recursion goes on. */
    private enum Trend {
        STEADY,
        FALLING,
        RISING,
        UNKNOWN;

        Trend and(Trend other) {
            return this == STEADY ? other : other == STEADY || other == this ? this : UNKNOWN;
        }

        Trend reversed() {
            return this == FALLING ? RISING : this == RISING ? FALLING : this;
        }
    }

    private record Place(Predicate predicate, int position) {}

    private final Map<Place, Trend> columns = new HashMap<>();
    private final Map<Variable, Trend> variables = new HashMap<>();

    private Monotonicity() {}

    /** A rule of the group that cannot be shown to be monotone, if there is one. */
    public static Optional<Rule> doubtfulRule(List<Rule> group) {
        return new Monotonicity().firstDoubtful(group);
    }

    private Optional<Rule> firstDoubtful(List<Rule> group) {
        for (Rule rule : group) {
            rule.aggregates()
                    .forEach((position, aggregate) -> columns.put(
                            new Place(rule.predicate(), position),
                            aggregate == Aggregate.MIN ? Trend.FALLING : Trend.RISING));
        }
        for (int before = 0; before != columns.size(); ) {
            before = columns.size();
            for (Rule rule : group) {
                if (!isMonotone(rule)) {
                    return Optional.of(rule);
                }
            }
        }
        return Optional.empty();
    }

    /**
     * If the group only ever adds to or takes from its values, tests none of them, and recurses on them through its min or max alone:
     * the predicates that hold no such value. A value that keeps improving there is then on a cycle, and will never stop.
     */
    public static Optional<Set<Predicate>> steadyIfOnlyShifting(List<Rule> group) {
        Monotonicity analysis = new Monotonicity();
        if (analysis.firstDoubtful(group).isPresent()
                || !group.stream()
                        .allMatch(rule -> analysis.isMonotone(rule)
                                && rule.body().stream().allMatch(analysis::onlyShifts))) {
            return Optional.empty();
        }
        Set<Predicate> steady = group.stream().map(Rule::predicate).collect(Collectors.toCollection(HashSet::new));
        analysis.columns.keySet().forEach(place -> steady.remove(place.predicate()));
        Program drafts = new Program(
                Program.byHead(group.stream()
                        .filter(rule -> !rule.keepsBest() && !steady.contains(rule.predicate()))
                        .toList()),
                Set.of(),
                List.of());
        return Components.of(drafts.definitions().keySet(), drafts::callees).stream()
                        .anyMatch(drafts::isRecursive)
                ? Optional.empty()
                : Optional.of(steady);
    }

    private boolean onlyShifts(Literal literal) {
        return literal instanceof Assignment assignment
                ? onlyShifts(assignment.value())
                : !(literal instanceof Condition test)
                        || !test.comparison().isOrdering()
                        || Collections.disjoint(test.variables(), variables.keySet());
    }

    private boolean onlyShifts(Expression expression) {
        return !(expression instanceof Call call)
                || trend(call) == Trend.STEADY
                || (Set.of(Builtin.ADD, Builtin.SUBTRACT, Builtin.DECIMAL).contains(call.operation())
                        && call.arguments().stream().allMatch(this::onlyShifts));
    }

    private boolean isMonotone(Rule rule) {
        variables.clear();
        List<Term> bound = new ArrayList<>();
        List<Term> moving = new ArrayList<>();
        for (Atom atom : rule.positiveAtoms()) {
            bound.addAll(atom.arguments());
            for (int i = 0; i < atom.arguments().size(); i++) {
                move(atom.argument(i), columns.getOrDefault(new Place(atom.predicate(), i), Trend.STEADY), moving);
            }
        }
        List<Assignment> assignments = rule.body().stream()
                .filter(Assignment.class::isInstance)
                .map(Assignment.class::cast)
                .toList();
        assignments.forEach(assignment -> bound.add(assignment.target()));
        for (int pass = 0; pass < assignments.size(); pass++) {
            assignments.forEach(assignment -> move(assignment.target(), trend(assignment.value()), moving));
        }
        // A moving value that joins, or must equal a constant, stops matching once it moves on.
        return moving.stream().allMatch(term -> term instanceof Variable && Collections.frequency(bound, term) == 1)
                && rule.body().stream().allMatch(this::staysTrue)
                && IntStream.range(0, rule.predicate().arity()).allMatch(position -> accepts(rule, position));
    }

    private void move(Term term, Trend trend, List<Term> moving) {
        if (trend != Trend.STEADY) {
            moving.add(term);
            term.variables().forEach(variable -> variables.put(variable, trend));
        }
    }

    private boolean staysTrue(Literal literal) {
        if (literal instanceof Atom
                || literal instanceof Assignment
                || Collections.disjoint(literal.variables(), variables.keySet())) {
            return true;
        } else if (literal instanceof Condition test && test.comparison().isOrdering()) {
            return trend(test.left()).and(trend(test.right()).reversed())
                    == (test.comparison().accepts(-1) ? Trend.FALLING : Trend.RISING);
        }
        return literal instanceof Condition test
                && test.comparison() == Comparison.IS_NOT_NULL
                && test.left() instanceof Variable;
    }

    private boolean accepts(Rule rule, int position) {
        Trend trend = trend(rule.head().argument(position));
        Place place = new Place(rule.predicate(), position);
        if (trend != Trend.STEADY && !rule.keepsBest()) {
            columns.putIfAbsent(place, trend);
        }
        return trend == Trend.STEADY || (trend != Trend.UNKNOWN && trend == columns.get(place));
    }

    private Trend trend(Expression expression) {
        if (Collections.disjoint(expression.variables(), variables.keySet())) {
            return Trend.STEADY;
        } else if (!(expression instanceof Call call)) {
            return variables.getOrDefault(expression, Trend.STEADY);
        } else if (!(call.operation() instanceof Builtin builtin)) {
            return Trend.UNKNOWN;
        } else {
            Expression first = call.arguments().get(0);
            Expression last = call.arguments().get(call.arguments().size() - 1);
            return switch (builtin) {
                case ADD, LEAST, GREATEST, DECIMAL -> trend(first).and(trend(last));
                case SUBTRACT -> trend(first).and(trend(last).reversed());
                case MULTIPLY -> isPositive(first) ? trend(last) : isPositive(last) ? trend(first) : Trend.UNKNOWN;
                case DIVIDE -> isPositive(last) ? trend(first) : Trend.UNKNOWN;
                default -> Trend.UNKNOWN;
            };
        }
    }

    private static boolean isPositive(Expression expression) {
        return expression instanceof Constant constant
                && constant.value() instanceof Value.Numeric number
                && number.decimal().signum() > 0;
    }
}
