package dev.hornbeam.language.testing;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Comparison;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.language.value.ValueOrder;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The judge of every pass and strategy: the meaning of a program, written to be trusted by reading. It applies all
 * rules to all rows until nothing changes, and a variable that only a caller could bind takes every value there is.
 */
public final class NaiveEvaluator {
    private static final int MOST_GUESSES = 200;

    private final Map<Predicate, List<Clause>> clauses = new LinkedHashMap<>();
    private final Set<Predicate> coinductive;
    private final CheckedProgram program;

    /** While an acyclic group is solved: the last guess at its rows, which is what its negations read. */
    private Map<Predicate, Set<List<Value>>> guess = Map.of();

    private int negationDepth;
    private final Map<Predicate, Set<List<Value>>> stored = new HashMap<>();
    private final Map<Predicate, Set<List<Value>>> model = new HashMap<>();
    private final Set<Value> domain = new LinkedHashSet<>();

    private NaiveEvaluator(
            CheckedProgram program,
            List<Clause> all,
            Set<Predicate> coinductive,
            Map<String, List<List<Value>>> tables) {
        this.coinductive = coinductive;
        this.program = program;
        all.forEach(clause -> clauses.computeIfAbsent(clause.predicate(), unused -> new ArrayList<>())
                .add(clause));
        for (Relation relation : program.relations()) {
            Set<List<Value>> rows = new HashSet<>();
            relation.facts()
                    .forEach(
                            fact -> rows.add(fact.stream().map(Value::canonical).toList()));
            List<List<Value>> table = tables.getOrDefault(relation.name(), List.of());
            rows.addAll(table);
            rows.forEach(domain::addAll);
            stored.put(relation.stored(), rows);
            stored.put(
                    new Predicate.Stored(relation.name(), relation.predicate().arity() + 1, true),
                    IntStream.range(0, table.size())
                            .mapToObj(row -> Stream.concat(table.get(row).stream(), Stream.of(Value.of(row)))
                                    .toList())
                            .collect(Collectors.toSet()));
        }
        for (Clause clause : program.clauses()) {
            Stream.concat(Stream.of(clause.head()), clause.atoms().stream())
                    .forEach(atom -> atom.arguments().forEach(this::addToDomain));
            clause.branches().forEach(branch -> branch.forEach(this::addToDomain));
        }
    }

    /** The answers of each query, from the clauses as the user wrote them. */
    public static List<Set<List<Value>>> answers(CheckedProgram program) {
        return answers(program, Map.of());
    }

    /** A table may hold a row twice. */
    public static List<Set<List<Value>>> answers(CheckedProgram program, Map<String, List<List<Value>>> tables) {
        return program.queries().stream()
                .map(Query::predicate)
                .map(model(program, tables))
                .toList();
    }

    /** The rows of any predicate, from the clauses as the user wrote them. */
    public static Function<Predicate, Set<List<Value>>> model(CheckedProgram program) {
        return model(program, Map.of());
    }

    private static Function<Predicate, Set<List<Value>>> model(
            CheckedProgram program, Map<String, List<List<Value>>> tables) {
        NaiveEvaluator judge = new NaiveEvaluator(
                program, program.clauses(), program.normalised().coinductive(), tables);
        program.relations()
                .forEach(relation -> judge.stored.put(relation.predicate(), judge.stored.get(relation.stored())));
        for (Predicate predicate : judge.clauses.keySet()) {
            if (predicate instanceof Predicate.Helper copy && judge.stored.containsKey(copy.of())) {
                judge.stored.put(copy, judge.stored.get(copy.of()));
            }
        }
        return judge::solve;
    }

    /** All rows of each goal of normalised rules, over the facts of {@code source}. */
    public static List<Set<List<Value>>> goalRows(Program rules, CheckedProgram source) {
        List<Clause> clauses = rules.rules().stream()
                .map(rule ->
                        new Clause(rule.head(), rule.aggregates(), Map.of(), List.of(rule.body()), rule.origin(), true))
                .toList();
        NaiveEvaluator judge = new NaiveEvaluator(source, clauses, rules.coinductive(), Map.of());
        return rules.goals().stream().map(goal -> judge.solve(goal.of())).toList();
    }

    private void addToDomain(Object part) {
        if (part instanceof Constant constant) {
            domain.add(constant.value().canonical());
        } else if (part instanceof Assignment assignment) {
            addToDomain(assignment.value());
        } else if (part instanceof Condition test && test.comparison() == Comparison.EQUAL) {
            List.of(test.left(), test.right()).forEach(this::addToDomain);
        } else if (part instanceof Negation negation) {
            negation.body().forEach(this::addToDomain);
        }
    }

    private Set<List<Value>> solve(Predicate goal) {
        for (Set<Predicate> group : Components.of(List.of(goal), this::callees)) {
            if (!model.keySet().containsAll(group)) {
                solveGroup(group);
            }
        }
        return model.get(goal);
    }

    private List<Clause> clausesOf(Predicate predicate) {
        return clauses.getOrDefault(predicate, List.of());
    }

    private List<Predicate> callees(Predicate predicate) {
        return clausesOf(predicate).stream()
                .flatMap(clause -> clause.atoms().stream())
                .map(Atom::predicate)
                .toList();
    }

    private void solveGroup(Set<Predicate> group) {
        boolean greatest = coinductive.containsAll(group);
        group.forEach(member -> model.put(member, new HashSet<>()));
        if (group.stream().anyMatch(program::isAcyclic)) {
            guessUntilStable(group);
            return;
        }
        if (greatest) {
            // Start from all that the literals outside the group allow.
            Map<Predicate, Set<List<Value>>> all = new HashMap<>();
            group.forEach(member -> all.put(member, consequences(member, group)));
            model.putAll(all);
        }
        iterate(group, greatest);
        // What was derived from a min or max that was later beaten does not count.
        Set<Predicate> ordinary = new HashSet<>(group);
        if (ordinary.removeIf(member -> !extremes(member).isEmpty())) {
            ordinary.forEach(member -> model.put(member, new HashSet<>()));
            iterate(ordinary, false);
        }
    }

    /**
     * Negations and aggregates read the last guess, and the plain rules make the next from that. Where no fact depends on itself
     * through them, each guess is right for one more layer of facts, so one comes that leads to itself.
     */
    private void guessUntilStable(Set<Predicate> group) {
        for (int guesses = 0; guess.isEmpty() || !model.entrySet().containsAll(guess.entrySet()); guesses++) {
            if (guesses > MOST_GUESSES) {
                throw new IllegalStateException("the facts of " + group + " depend on themselves");
            }
            guess = new HashMap<>(model);
            guess.keySet().removeIf(Predicate.Stored.class::isInstance);
            Set<Predicate> plain = new HashSet<>(group);
            plain.removeIf(member -> clausesOf(member).stream()
                    .anyMatch(clause -> !clause.aggregates().isEmpty()));
            Map<Predicate, Set<List<Value>>> next = new HashMap<>();
            group.forEach(member ->
                    next.put(member, plain.contains(member) ? new HashSet<>() : consequences(member, Set.of())));
            model.putAll(next);
            iterate(plain, false);
        }
        guess = Map.of();
    }

    private void iterate(Set<Predicate> group, boolean greatest) {
        while (true) {
            Map<Predicate, Set<List<Value>>> next = new HashMap<>();
            for (Predicate member : group) {
                Set<List<Value>> rows = consequences(member, Set.of());
                if (!greatest) {
                    rows.addAll(model.get(member));
                }
                next.put(member, extremes(member).isEmpty() ? rows : aggregate(rows, extremes(member)));
            }
            if (model.entrySet().containsAll(next.entrySet())) {
                return;
            }
            model.putAll(next);
        }
    }

    /** The min and max that range over all of a predicate's rules: those on which its aggregate rules agree. */
    private Map<Integer, Aggregate> extremes(Predicate predicate) {
        List<Map<Integer, Aggregate>> shapes = clausesOf(predicate).stream()
                .map(Clause::aggregates)
                .filter(shape -> !shape.isEmpty())
                .distinct()
                .toList();
        return shapes.size() == 1 && onlyExtremes(shapes.get(0)) ? shapes.get(0) : Map.of();
    }

    private static boolean onlyExtremes(Map<Integer, Aggregate> shape) {
        return shape.values().stream().allMatch(Aggregate::isExtreme);
    }

    private Set<List<Value>> consequences(Predicate predicate, Set<Predicate> assumed) {
        List<Clause> pool = Clause.pool(
                clausesOf(predicate),
                !stored.getOrDefault(predicate, Set.of()).isEmpty(),
                program.isAcyclic(predicate));
        if (!pool.isEmpty()) {
            model.put(pool.get(0).ownRows().atoms().get(0).predicate(), stored.getOrDefault(predicate, Set.of()));
            List<List<Value>> all = pool.stream()
                    .flatMap(clause -> heads(clause, Set.of()).stream())
                    .toList();
            boolean isOneGroup =
                    pool.stream().map(NaiveEvaluator::totalOfNothing).distinct().count() == 1;
            return all.isEmpty() && isOneGroup
                    ? new HashSet<>(totalOfNothing(pool.get(0)))
                    : aggregate(all, pool.get(0).aggregates());
        }
        Set<List<Value>> rows = new HashSet<>(stored.getOrDefault(predicate, Set.of()));
        Map<Map<Integer, Aggregate>, List<List<Value>>> candidates = new HashMap<>();
        for (Clause clause : clausesOf(predicate)) {
            List<List<Value>> heads = heads(clause, assumed);
            if (clause.aggregates().isEmpty() || !extremes(predicate).isEmpty()) {
                rows.addAll(heads);
            } else if (onlyExtremes(clause.aggregates())) {
                candidates
                        .computeIfAbsent(clause.aggregates(), unused -> new ArrayList<>())
                        .addAll(heads);
            } else {
                rows.addAll(heads.isEmpty() ? totalOfNothing(clause) : aggregate(heads, clause.aggregates()));
            }
        }
        candidates.forEach((shape, heads) -> rows.addAll(aggregate(heads, shape)));
        return rows;
    }

    /** The head for each distinct binding of the body. After its arguments come the keys of its min_by and max_by. */
    private List<List<Value>> heads(Clause clause, Set<Predicate> assumed) {
        Set<Map<Variable, Value>> bindings = new HashSet<>();
        for (List<Literal> branch : clause.branches()) {
            List<Literal> body = branch.stream()
                    .filter(literal -> !(literal instanceof Atom atom && assumed.contains(atom.predicate())))
                    .toList();
            search(clause, body, clause.head().variables(), Map.of(), binding -> bindings.add(new HashMap<>(binding)));
        }
        Atom shown = new Atom(
                clause.predicate(),
                Stream.concat(clause.head().arguments().stream(), clause.keys().values().stream())
                        .toList());
        return bindings.stream().map(binding -> instance(shown, binding)).toList();
    }

    private static List<Value> instance(Atom atom, Map<Variable, Value> binding) {
        return atom.arguments().stream()
                .map(term -> term instanceof Constant constant
                        ? constant.value().canonical()
                        : binding.getOrDefault(term, Value.NULL))
                .toList();
    }

    private static Set<List<Value>> totalOfNothing(Clause clause) {
        List<Value> row = new ArrayList<>();
        for (Term term : clause.head().arguments()) {
            Aggregate aggregate = clause.aggregates().get(row.size());
            if (aggregate == null ? term instanceof Variable : !aggregate.startsAtZero()) {
                return Set.of();
            }
            row.add(aggregate == null ? ((Constant) term).value().canonical() : Value.of(0));
        }
        return Set.of(row);
    }

    private static Set<List<Value>> aggregate(Collection<List<Value>> rows, Map<Integer, Aggregate> shape) {
        List<Integer> keyed = shape.keySet().stream()
                .filter(position -> shape.get(position).hasKey())
                .sorted()
                .toList();
        Map<List<Value>, List<List<Value>>> groups = new HashMap<>();
        for (List<Value> row : rows) {
            List<Value> key = new ArrayList<>(row.subList(0, row.size() - keyed.size()));
            shape.keySet().forEach(position -> key.set(position, Value.NULL));
            groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
        }
        Set<List<Value>> result = new HashSet<>();
        groups.forEach((key, members) -> {
            List<Value> row = new ArrayList<>(key);
            shape.forEach((position, aggregate) -> row.set(
                    position,
                    aggregate.hasKey()
                            ? pick(aggregate, members, position, row.size() + keyed.indexOf(position))
                            : fold(
                                    aggregate,
                                    members.stream()
                                            .map(member -> member.get(position))
                                            .filter(value -> !value.isNull())
                                            .toList())));
            result.add(row);
        });
        return result;
    }

    private static Value pick(Aggregate aggregate, List<List<Value>> rows, int value, int key) {
        Comparator<List<Value>> byKey = Comparator.comparing(row -> row.get(key), ValueOrder::compare);
        return rows.stream()
                .filter(row -> !row.get(value).isNull() && !row.get(key).isNull())
                .min((aggregate == Aggregate.MIN_BY ? byKey : byKey.reversed())
                        .thenComparing(row -> row.get(value), ValueOrder::compare))
                .map(row -> row.get(value))
                .orElse(Value.NULL);
    }

    private static Value fold(Aggregate aggregate, List<Value> values) {
        Supplier<BigDecimal> sum = () -> values.stream()
                .map(value -> ((Value.Numeric) value).decimal())
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        return switch (aggregate) {
            case COUNT -> Value.of(values.size());
            case COUNT_DISTINCT -> Value.of(Set.copyOf(values).size());
            case SUM, EXACT_SUM -> new Value.Decimal(sum.get()).canonical();
            case AVG ->
                values.isEmpty()
                        ? Value.NULL
                        : new Value.Decimal(sum.get().divide(new BigDecimal(values.size()), MathContext.DECIMAL128))
                                .canonical();
            case MIN -> values.stream().min(ValueOrder::compare).orElse(Value.NULL);
            case MAX -> values.stream().max(ValueOrder::compare).orElse(Value.NULL);
            case MIN_BY, MAX_BY -> throw new IllegalArgumentException(aggregate + " needs keys");
        };
    }

    /** Matches the atoms first, and then finishes each match. */
    private void search(
            Clause clause,
            List<Literal> body,
            Set<Variable> outer,
            Map<Variable, Value> binding,
            Consumer<Map<Variable, Value>> found) {
        List<Atom> atoms = Literal.positiveAtoms(body);
        if (atoms.isEmpty()) {
            finish(clause, body, outer, binding, found);
            return;
        }
        List<Literal> rest = new ArrayList<>(body);
        rest.remove(atoms.get(0));
        for (List<Value> row : (negationDepth > 0 && !guess.isEmpty() ? guess : model)
                .get(atoms.get(0).predicate())) {
            Map<Variable, Value> extended = match(atoms.get(0), row, binding, clause.nullIsConstant());
            if (extended != null) {
                search(clause, rest, outer, extended, found);
            }
        }
    }

    private static Map<Variable, Value> match(
            Atom atom, List<Value> row, Map<Variable, Value> binding, boolean nullJoins) {
        for (int i = 0; i < row.size(); i++) {
            // Most rows fail here, before the binding is copied.
            if (atom.argument(i) instanceof Variable variable
                    && !row.get(i).equals(binding.getOrDefault(variable, row.get(i)))) {
                return null;
            }
        }
        Map<Variable, Value> extended = new HashMap<>(binding);
        for (int i = 0; i < row.size(); i++) {
            Value known =
                    atom.argument(i) instanceof Variable variable ? extended.putIfAbsent(variable, row.get(i)) : null;
            boolean joinFails = known != null && (!known.equals(row.get(i)) || (known.isNull() && !nullJoins));
            if (joinFails
                    || (atom.argument(i) instanceof Constant constant
                            && !constant.value().canonical().equals(row.get(i)))) {
                return null;
            }
        }
        return extended;
    }

    /** Runs tests before assignments, so that an error is raised only where no test rules the binding out. */
    private void finish(
            Clause clause,
            List<Literal> body,
            Set<Variable> outer,
            Map<Variable, Value> binding,
            Consumer<Map<Variable, Value>> found) {
        Set<Variable> scope = new LinkedHashSet<>(outer);
        body.stream().filter(literal -> !(literal instanceof Negation)).forEach(literal -> literal.addVariables(scope));
        scope.addAll(body.stream()
                .filter(literal -> clause.nullIsConstant())
                .flatMap(literal -> literal.variables().stream())
                .toList());
        scope.removeAll(binding.keySet());
        Optional<Literal> ready = body.stream()
                .filter(literal -> Collections.disjoint(
                        scope,
                        literal instanceof Assignment assignment
                                ? assignment.value().variables()
                                : literal.variables()))
                .min(Comparator.comparing((Literal literal) -> literal instanceof Assignment)
                        .thenComparing(Literal::computes));
        if (ready.isPresent()) {
            List<Literal> rest = new ArrayList<>(body);
            rest.remove(ready.get());
            Map<Variable, Value> extended = apply(clause, ready.get(), binding);
            if (extended != null) {
                finish(clause, rest, outer, extended, found);
            }
        } else if (scope.isEmpty()) {
            found.accept(binding);
        } else {
            Variable open = scope.stream()
                    .min(Comparator.comparing(variable -> body.stream()
                            .anyMatch(literal -> literal instanceof Assignment assignment
                                    && assignment.target().equals(variable))))
                    .orElseThrow();
            for (Value value : candidates(open, body, binding)) {
                Map<Variable, Value> extended = new HashMap<>(binding);
                extended.put(open, value);
                finish(clause, body, outer, extended, found);
            }
        }
    }

    /** The values of the program, and any that the variable is said to equal. */
    private Set<Value> candidates(Variable open, List<Literal> body, Map<Variable, Value> binding) {
        Set<Value> values = new LinkedHashSet<>(domain);
        for (Literal literal : body) {
            if (literal instanceof Condition test
                    && test.left().equals(open)
                    && binding.keySet().containsAll(test.right().variables())) {
                values.add(value(test.right(), binding).canonical());
            }
        }
        return values;
    }

    private Map<Variable, Value> apply(Clause clause, Literal literal, Map<Variable, Value> binding) {
        if (literal instanceof Assignment assignment) {
            return match(
                    new Atom(clause.predicate(), List.of(assignment.target())),
                    List.of(value(assignment.value(), binding).canonical()),
                    binding,
                    true);
        } else if (literal instanceof Condition test) {
            return test.comparison().holds(value(test.left(), binding), value(test.right(), binding), Meter.NONE)
                    ? binding
                    : null;
        }
        List<Map<Variable, Value>> solutions = new ArrayList<>();
        negationDepth++;
        search(clause, ((Negation) literal).body(), Set.of(), binding, solutions::add);
        negationDepth--;
        return solutions.isEmpty() ? binding : null;
    }

    private static Value value(Expression expression, Map<Variable, Value> binding) {
        if (expression instanceof Call call) {
            return call.operation()
                    .apply(
                            call.arguments().stream()
                                    .map(argument -> value(argument, binding))
                                    .toArray(Value[]::new),
                            Meter.NONE);
        }
        return expression instanceof Constant constant ? constant.value() : binding.get(expression);
    }
}
