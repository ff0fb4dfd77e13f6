package dev.hornbeam.engine.proof;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.bottomup.Accumulator;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds every way in which a true fact follows, in one step, from other true facts. */
final class Derivations {
    private static final int BYTES_PER_LITERAL = 160;

    private final Model model;
    private final BodySolver bodies;
    private final Budget budget;

    Derivations(Model model, BodySolver bodies, Budget budget) {
        this.model = model;
        this.bodies = bodies;
        this.budget = budget;
    }

    /** Those that read only stored rows, or those that read more. */
    List<Derivation> of(Fact fact, boolean onRowsAlone) {
        if (model.isBuiltIn(fact.predicate())) {
            return onRowsAlone ? List.of(new Derivation(Derivation.Kind.TEST, List.of())) : List.of();
        }
        List<Clause> pooled = model.poolOf(fact.predicate());
        if (!pooled.isEmpty()) {
            return onRowsAlone
                    ? aggregation(fact, pooled, pooled.get(0).aggregates()).stream()
                            .toList()
                    : List.of();
        }
        List<Clause> clauses = model.clausesOf(fact.predicate());
        Map<Integer, Aggregate> shared = Clause.sharedExtremes(clauses);
        List<Derivation> found = new ArrayList<>();
        Map<Object, List<Clause>> pools = new LinkedHashMap<>();
        for (Clause clause : clauses) {
            // The fact is known to be the best, so one use that gives it is enough.
            if (shared.size() == 1 || (shared.isEmpty() && clause.aggregates().isEmpty())) {
                uses(
                                clause,
                                new ArrayList<>(fact.values()),
                                body -> Literal.positiveAtoms(body).stream()
                                                .noneMatch(atom -> model.isDerived(atom.predicate()))
                                        == onRowsAlone)
                        .forEach(use -> found.add(new Derivation(Derivation.Kind.RULE, List.of(use))));
            } else if (onRowsAlone) {
                pools.computeIfAbsent(
                                !shared.isEmpty()
                                        ? shared
                                        : clause.hasOnlyExtremes() ? clause.aggregates() : pools.size(),
                                unused -> new ArrayList<>())
                        .add(clause);
            }
        }
        for (List<Clause> pool : pools.values()) {
            if (!shared.isEmpty() && model.hasRows(fact.predicate())) {
                pool.add(pool.get(0).ownRows());
            }
            aggregation(fact, pool, shared.isEmpty() ? pool.get(0).aggregates() : shared)
                    .ifPresent(found::add);
        }
        return found;
    }

    private List<Derivation.Use> uses(
            Clause clause, List<@Nullable Value> pattern, Function<List<Literal>, Boolean> wanted) {
        List<Derivation.Use> uses = new ArrayList<>();
        Map<Variable, Value> given = Fact.match(clause.head(), pattern, Map.of());
        for (List<Literal> body : clause.branches()) {
            if (given != null && wanted.apply(body)) {
                bodies.search(clause, body, given, binding -> {
                    budget.charge(BYTES_PER_LITERAL * (body.size() + 1L));
                    return uses.add(new Derivation.Use(clause, body, binding));
                });
            }
        }
        return uses;
    }

    /** Empty if the clauses' aggregates come to other values than the fact's, which then has another source. */
    private Optional<Derivation> aggregation(Fact fact, List<Clause> pool, Map<Integer, Aggregate> aggregates) {
        List<@Nullable Value> group = new ArrayList<>(fact.values());
        aggregates.keySet().forEach(position -> group.set(position, null));
        Map<List<Object>, Derivation.Use> distinct = new LinkedHashMap<>();
        for (Clause clause : pool) {
            for (Derivation.Use use : uses(clause, group, body -> true)) {
                distinct.putIfAbsent(List.of(pool.indexOf(clause), use.binding()), use);
            }
        }
        List<Derivation.Use> uses = List.copyOf(distinct.values());
        Atom head = pool.get(0).head();
        boolean hasGroup = !uses.isEmpty()
                || (Fact.match(head, group, Map.of()) != null
                        && IntStream.range(0, group.size())
                                .allMatch(i -> aggregates.containsKey(i)
                                        ? aggregates.get(i).startsAtZero()
                                        : head.argument(i) instanceof Constant));
        boolean agrees = hasGroup
                && aggregates.entrySet().stream()
                        .allMatch(entry -> total(entry.getValue(), entry.getKey(), uses)
                                .equals(fact.values().get(entry.getKey())));
        return agrees ? Optional.of(new Derivation(Derivation.Kind.AGGREGATE, uses)) : Optional.empty();
    }

    private Value pick(Aggregate aggregate, int position, List<Derivation.Use> uses) {
        Value bestKey = Value.NULL;
        Value best = Value.NULL;
        for (Derivation.Use use : uses) {
            Value value = Fact.of(use.clause().head(), use.binding()).values().get(position);
            Value key = requireNonNull(use.clause().keys().get(position))
                    .valueUnder(variable -> use.binding().getOrDefault(variable, Value.NULL), budget)
                    .canonical();
            if (!value.isNull()
                    && !key.isNull()
                    && (key.equals(bestKey)
                            ? Aggregate.MIN.improves(value, best)
                            : aggregate.ofKeys().improves(key, bestKey))) {
                bestKey = key;
                best = value;
            }
        }
        return best;
    }

    private Value total(Aggregate aggregate, int position, List<Derivation.Use> uses) {
        if (aggregate.hasKey()) {
            return pick(aggregate, position, uses);
        }
        Coding coding = new Dictionary(Memory.UNCOUNTED);
        Accumulator total = new Accumulator(aggregate);
        Stream<Value> values = uses.stream()
                .map(use -> Fact.of(use.clause().head(), use.binding()).values().get(position));
        (aggregate == Aggregate.COUNT_DISTINCT ? values.distinct() : values)
                .forEach(value -> total.add(coding.encode(value), coding));
        return coding.decode(total.result(coding));
    }
}
