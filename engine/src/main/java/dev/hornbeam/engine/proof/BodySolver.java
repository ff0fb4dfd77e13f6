package dev.hornbeam.engine.proof;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the values under which a body, as the user wrote it, holds in the model. */
final class BodySolver {
    /** Gives the rows of a body's recursive atoms, in place of the model. */
    interface Recursion {
        /** A body with fewer is left to the model. */
        int fewestRecursiveAtoms();

        Collection<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern);
    }

    interface Observer {
        /** Returns whether the search should go on. */
        boolean holds(Map<Variable, Value> binding);

        /** The literals before {@code position} hold under the binding, and the one there does not. */
        default void fails(List<Literal> order, int position, Map<Variable, Value> binding) {}
    }

    private final Model model;
    private final @Nullable Recursion recursion;
    private final Budget budget;
    private final IdentityHashMap<List<Literal>, Map<Set<Variable>, List<Literal>>> orders = new IdentityHashMap<>();

    BodySolver(Model model, @Nullable Recursion recursion, Budget budget) {
        this.model = model;
        this.recursion = recursion;
        this.budget = budget;
    }

    /** {@code given} are the values that the head has. */
    void search(Clause clause, List<Literal> body, Map<Variable, Value> given, Observer observer) {
        new Search(clause, body, given.keySet(), Set.of(), observer).from(0, given);
    }

    /** Values under which the negated body holds after all, if there are any. */
    Optional<Map<Variable, Value>> witness(Clause clause, Negation negation, Map<Variable, Value> binding) {
        List<Map<Variable, Value>> found = new ArrayList<>();
        new Search(clause, negation.body(), binding.keySet(), binding.keySet(), witness -> !found.add(witness))
                .from(0, binding);
        return found.stream().findFirst();
    }

    private Value value(Expression expression, Map<Variable, Value> binding) {
        return expression.valueUnder(variable -> requireNonNull(binding.get(variable)), budget);
    }

    private final class Search {
        private final Clause clause;
        private final List<Literal> order;
        private final Observer observer;

        /** The variables that join, and so match nothing when they are null. */
        private final Set<Variable> joining;

        private final Set<Atom> recursive;

        Search(Clause clause, List<Literal> body, Set<Variable> given, Set<Variable> matched, Observer observer) {
            this.clause = clause;
            this.observer = observer;
            this.recursive = model.recursiveAtoms(clause, body);
            this.order = orders.computeIfAbsent(body, unused -> new HashMap<>())
                    .computeIfAbsent(Set.copyOf(given), known -> WrittenBody.order(body, known, model));
            List<Variable> occurrences = new ArrayList<>();
            Literal.positiveAtoms(body).forEach(atom -> atom.addVariables(occurrences));
            Set<Variable> seen = new HashSet<>(matched);
            this.joining = occurrences.stream()
                    .filter(variable -> !seen.add(variable) && !clause.nullIsConstant())
                    .collect(Collectors.toSet());
        }

        /** Returns whether the search should go on. */
        boolean from(int position, Map<Variable, Value> binding) {
            if (position == order.size()) {
                return observer.holds(binding);
            }
            budget.spend(order.size());
            List<Map<Variable, Value>> extensions;
            try {
                extensions = extensions(order.get(position), binding);
            } catch (InputException undefined) {
                // The goal was answered without this error, so some other literal rules these values out.
                extensions = List.of();
            }
            if (extensions.isEmpty()) {
                observer.fails(order, position, binding);
            }
            for (Map<Variable, Value> extended : extensions) {
                if (!from(position + 1, extended)) {
                    return false;
                }
            }
            return true;
        }

        private List<Map<Variable, Value>> extensions(Literal literal, Map<Variable, Value> binding) {
            if (literal instanceof Atom atom) {
                return matches(atom, binding);
            } else if (literal instanceof Negation negation) {
                return witness(clause, negation, binding).isEmpty() ? List.of(binding) : List.of();
            }
            Equation equation = Equation.of(literal).orElse(null);
            if (equation == null) {
                Condition test = (Condition) literal;
                return test.comparison().holds(value(test.left(), binding), value(test.right(), binding), budget)
                        ? List.of(binding)
                        : List.of();
            }
            Map<Variable, Value> extended = new HashMap<>(binding);
            Variable unknown = equation.unknown(binding.keySet());
            if (unknown != null) {
                extended.put(
                        unknown,
                        value(unknown.equals(equation.left()) ? equation.right() : equation.left(), binding)
                                .canonical());
            }
            Value left = value(equation.left(), extended).canonical();
            return left.equals(value(equation.right(), extended).canonical())
                            && (equation.carriesNull() || !left.isNull())
                    ? List.of(extended)
                    : List.of();
        }

        private List<Map<Variable, Value>> matches(Atom atom, Map<Variable, Value> binding) {
            List<Map<Variable, Value>> matches = new ArrayList<>();
            List<@Nullable Value> pattern = Fact.pattern(atom, binding);
            Collection<List<Value>> rows = recursion != null
                            && recursive.contains(atom)
                            && recursive.size() >= recursion.fewestRecursiveAtoms()
                    ? recursion.rows(atom.predicate(), pattern)
                    : model.rows(atom.predicate(), pattern, Integer.MAX_VALUE);
            for (List<Value> row : rows) {
                Map<Variable, Value> extended = Fact.match(atom, row, binding);
                if (extended != null
                        && IntStream.range(0, row.size())
                                .noneMatch(i -> row.get(i).isNull() && joining.contains(atom.argument(i)))) {
                    matches.add(extended);
                }
            }
            return matches;
        }
    }
}
