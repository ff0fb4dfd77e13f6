package dev.hornbeam.engine.proof;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks a proof against the clauses. It shares no code with the evaluators or the proof search. What no finite tree can show,
 * that a row is absent or that none is left out of an aggregate, it reads from the rows that it is given.
 */
record ProofChecker(CheckedProgram program, Function<Predicate, Set<List<Value>>> rows) {
    boolean accepts(Fact root, Map<Fact, Derivation> proof) {
        return proof.containsKey(root)
                && proof.entrySet().stream().allMatch(step -> follows(step.getKey(), step.getValue(), proof))
                && isWellFounded(proof);
    }

    private boolean follows(Fact fact, Derivation derivation, Map<Fact, Derivation> proof) {
        List<Derivation.Use> uses = derivation.uses();
        boolean aggregates =
                clausesOf(fact).anyMatch(clause -> !clause.aggregates().isEmpty());
        boolean isTrue = rows.apply(fact.predicate()).contains(fact.values());
        return uses.stream().allMatch(use -> isSound(use, fact, proof))
                && (isTrue || !aggregates)
                && switch (derivation.kind()) {
                    case ROW ->
                        rows.apply(new Stored(
                                        fact.predicate().userName(),
                                        fact.values().size()))
                                .contains(fact.values());
                    case RULE ->
                        uses.size() == 1
                                && values(
                                                uses.get(0).clause().head(),
                                                uses.get(0).binding())
                                        .equals(fact.values());
                    case AGGREGATE ->
                        aggregates && (uses.isEmpty() ? fact.values().contains(Value.of(0)) : isWhole(fact, uses));
                    case TEST -> isTrue && uses.isEmpty() && program.isBuiltIn(fact.predicate());
                    case BEATEN -> aggregates && uses.isEmpty();
                };
    }

    private Stream<Clause> clausesOf(Fact fact) {
        return program.clauses().stream().filter(clause -> clause.predicate().equals(fact.predicate()));
    }

    private boolean isSound(Derivation.Use use, Fact fact, Map<Fact, Derivation> proof) {
        boolean ownRows = use.body()
                .equals(List.of(use.clause()
                        .head()
                        .on(new Stored(
                                fact.predicate().userName(), fact.values().size()))));
        return (ownRows
                        || (clausesOf(fact).anyMatch(use.clause()::equals)
                                && use.clause().branches().contains(use.body())))
                && holds(use.body(), use.binding(), Set.of())
                && Literal.positiveAtoms(use.body()).stream()
                        .allMatch(atom -> proof.containsKey(new Fact(atom.predicate(), values(atom, use.binding()))));
    }

    /** Whether the uses have every solution of their clauses within the fact's group. */
    private boolean isWhole(Fact fact, List<Derivation.Use> uses) {
        Set<Integer> aggregated = uses.stream()
                .flatMap(use -> use.clause().aggregates().keySet().stream())
                .collect(Collectors.toSet());

        Set<Map<Variable, Value>> shown =
                uses.stream().map(Derivation.Use::binding).collect(Collectors.toSet());
        return uses.stream()
                .map(Derivation.Use::clause)
                .distinct()
                .allMatch(clause -> clause.branches().stream()
                        .flatMap(body -> solutions(body, givenByCaller(clause, body, fact)))
                        .filter(binding -> IntStream.range(0, fact.values().size())
                                .allMatch(i -> aggregated.contains(i)
                                        || values(clause.head(), binding)
                                                .get(i)
                                                .equals(fact.values().get(i))))
                        .allMatch(shown::contains));
    }

    /** The group's values for those variables of the head that no atom binds. */
    private static Map<Variable, Value> givenByCaller(Clause clause, List<Literal> body, Fact fact) {
        Map<Variable, Value> given = new HashMap<>();
        for (int i = 0; i < fact.values().size(); i++) {
            if (!clause.aggregates().containsKey(i)
                    && clause.head().argument(i) instanceof Variable variable
                    && Literal.positiveAtoms(body).stream()
                            .noneMatch(atom -> atom.arguments().contains(variable))) {
                given.put(variable, fact.values().get(i));
            }
        }
        return given;
    }

    /** Tries every row for each atom, and then every assignment. */
    Stream<Map<Variable, Value>> solutions(List<Literal> body, Map<Variable, Value> outer) {
        Stream<Map<Variable, Value>> found = Stream.of(outer);
        for (Atom atom : Literal.positiveAtoms(body)) {
            found = found.flatMap(binding -> rows.apply(atom.predicate()).stream()
                    .flatMap(row -> {
                        Map<Variable, Value> extended = new HashMap<>(binding);
                        IntStream.range(0, row.size())
                                .filter(i -> atom.argument(i) instanceof Variable)
                                .forEach(i -> extended.putIfAbsent((Variable) atom.argument(i), row.get(i)));
                        return values(atom, extended).equals(row) ? Stream.of(extended) : Stream.empty();
                    }));
        }
        return found.map(binding -> {
                    Map<Variable, Value> assigned = new HashMap<>(binding);
                    for (int pass = 0; pass < body.size(); pass++) {
                        for (Literal literal : body) {
                            if (literal instanceof Assignment assignment
                                    && assignment.target() instanceof Variable target
                                    && assigned.keySet()
                                            .containsAll(assignment.value().variables())) {
                                assigned.putIfAbsent(
                                        target,
                                        value(assignment.value(), assigned).canonical());
                            }
                        }
                    }
                    return assigned;
                })
                .filter(binding -> holds(body, binding, outer.keySet()));
    }

    /** Whether all but the atoms hold, and no null joins. */
    private boolean holds(List<Literal> body, Map<Variable, Value> binding, Set<Variable> outer) {
        List<Variable> occurrences = new ArrayList<>();
        Literal.positiveAtoms(body).forEach(atom -> atom.addVariables(occurrences));
        return occurrences.stream()
                        .noneMatch(variable -> value(variable, binding).isNull()
                                && (outer.contains(variable) || Collections.frequency(occurrences, variable) > 1))
                && body.stream().allMatch(literal -> {
                    if (literal instanceof Negation negation) {
                        return solutions(negation.body(), binding).findAny().isEmpty();
                    } else if (literal instanceof Assignment assignment) {
                        return value(assignment.target(), binding)
                                .equals(value(assignment.value(), binding).canonical());
                    }
                    return !(literal instanceof Condition test)
                            || test.comparison()
                                    .holds(value(test.left(), binding), value(test.right(), binding), Meter.NONE);
                });
    }

    /** A cycle may pass only through coinductive facts. */
    private boolean isWellFounded(Map<Fact, Derivation> proof) {
        Set<Predicate> coinductive = program.normalised().coinductive();
        Set<Fact> open = new HashSet<>(proof.keySet());
        open.removeIf(fact -> coinductive.contains(fact.predicate()));
        while (open.removeIf(fact -> Collections.disjoint(open, proof.get(fact).premises()))) {
            // Each fact that goes may free others.
        }
        return open.isEmpty();
    }

    static List<Value> values(Atom atom, Map<Variable, Value> binding) {
        return atom.arguments().stream()
                .map(term -> value(term, binding).canonical())
                .toList();
    }

    /** An undefined result is a text that nothing equals. */
    private static Value value(Expression expression, Map<Variable, Value> binding) {
        if (expression instanceof Call call) {
            try {
                return call.operation()
                        .apply(
                                call.arguments().stream()
                                        .map(argument -> value(argument, binding))
                                        .toArray(Value[]::new),
                                Meter.NONE);
            } catch (InputException undefined) {
                return Value.of("undefined");
            }
        }
        return expression instanceof Constant constant
                ? constant.value()
                : binding.getOrDefault(expression, Value.NULL);
    }
}
