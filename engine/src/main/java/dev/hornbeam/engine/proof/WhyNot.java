package dev.hornbeam.engine.proof;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** For each rule that could give a fact, shows how far its body gets and the literal at which it then fails. */
final class WhyNot {
    /** How many failed calls deep the reasons go. */
    private static final int DEPTH = 3;

    /** Each rule of a predicate may give a group a total of its own. */
    private static final int MOST_OTHER_TOTALS = 5;

    private final Model model;
    private final BodySolver bodies;
    private final Budget budget;
    private final Outline outline = new Outline(false, new ArrayList<>());
    private final Set<String> explained = new HashSet<>();

    private WhyNot(Model model, Budget budget) {
        this.model = model;
        this.budget = budget;
        this.bodies = new BodySolver(model, null, budget);
    }

    static Outline of(Clause query, String text, Model model, Budget budget) {
        WhyNot search = new WhyNot(model, budget);
        int root = search.outline.add(Outline.Kind.FAILS, text, null);
        List<List<Literal>> branches = query.branches();
        if (branches.size() == 1
                && branches.get(0).size() == 1
                && branches.get(0).get(0) instanceof Atom atom) {
            search.explain(root, atom, Map.of(), query, DEPTH);
        } else {
            branches.forEach(body -> search.attempt(root, query, body, Map.of(), DEPTH));
        }
        return search.outline;
    }

    private void explain(int step, Atom atom, Map<Variable, Value> binding, Clause caller, int depth) {
        List<@Nullable Value> pattern = Fact.pattern(atom, binding);
        Predicate predicate = atom.predicate();
        if (model.isBuiltIn(predicate) || !explained.add(Outline.text(atom, binding, caller))) {
            return;
        }
        if (model.hasRows(predicate) || !model.isDerived(predicate)) {
            outline.addBelow(step, Outline.Kind.NO_ROW, Outline.text(atom, binding, caller), null);
        }
        List<Clause> clauses = model.clausesOf(predicate);
        List<@Nullable Value> group = new ArrayList<>(pattern);
        clauses.forEach(clause -> clause.aggregates().keySet().forEach(position -> group.set(position, null)));
        List<List<Value>> others = group.equals(pattern) || !model.canAsk(predicate, Lookups.binding(group))
                ? List.of()
                : model.rows(predicate, group, MOST_OTHER_TOTALS);
        others.forEach(
                row -> outline.addBelow(step, Outline.Kind.INSTEAD, Outline.text(new Fact(predicate, row)), null));
        for (Clause clause : others.isEmpty() ? clauses : List.<Clause>of()) {
            List<@Nullable Value> passed = new ArrayList<>(pattern);
            clause.aggregates().keySet().forEach(position -> passed.set(position, null));
            Map<Variable, Value> given = Fact.match(clause.head(), passed, Map.of());
            for (List<Literal> body : clause.branches()) {
                int attempt = outline.addBelow(
                        step,
                        Outline.Kind.ATTEMPT,
                        heading(clause, body),
                        clause.origin().span());
                if (given == null) {
                    outline.addBelow(
                            attempt,
                            Outline.Kind.FAILS,
                            "the head " + Outline.text(clause.head(), Map.of(), clause),
                            null);
                } else {
                    attempt(attempt, clause, body, given, depth);
                }
            }
        }
    }

    /** A rule with alternatives is tried once for each, and each is shown as a rule by itself. */
    private static String heading(Clause clause, List<Literal> body) {
        if (clause.branches().size() == 1) {
            return clause.origin().span().text().replaceAll("\\s+", " ");
        }
        String rule = new Printer()
                .rule(new Rule(
                        clause.head(),
                        clause.aggregates(),
                        body.stream().map(Outline::asWritten).toList(),
                        clause.origin()));
        return rule.substring(0, rule.length() - 1);
    }

    private void attempt(int step, Clause clause, List<Literal> body, Map<Variable, Value> given, int depth) {
        Furthest furthest = new Furthest();
        bodies.search(clause, body, given, furthest);
        if (furthest.solution != null && model.gateOf(clause.predicate()) instanceof Gate.Choice choice) {
            List<Value> row = Fact.of(clause.head(), furthest.solution).values();
            choice.keys().stream()
                    .flatMap(key -> model
                            .rows(
                                    clause.predicate(),
                                    IntStream.range(0, row.size())
                                            .<@Nullable Value>mapToObj(i -> key.contains(i) ? row.get(i) : null)
                                            .collect(Collectors.toList()),
                                    1)
                            .stream())
                    .distinct()
                    .forEach(chosen -> outline.addBelow(
                            step, Outline.Kind.INSTEAD, Outline.text(new Fact(clause.predicate(), chosen)), null));
            return;
        } else if (furthest.solution != null) {
            // The body holds, but its row fails what the call also requires: equal arguments, or no null.
            outline.addBelow(step, Outline.Kind.INSTEAD, Outline.text(clause.head(), furthest.solution, clause), null);
            return;
        }
        Map<Variable, Value> binding = furthest.binding;
        furthest.order
                .subList(0, furthest.position)
                .forEach(literal ->
                        outline.addBelow(step, Outline.Kind.HOLDS, Outline.text(literal, binding, clause), null));
        Literal failed = furthest.order.get(furthest.position);
        int failure = outline.addBelow(step, Outline.Kind.FAILS, Outline.text(failed, binding, clause), null);
        try {
            if (failed instanceof Negation negation) {
                bodies.witness(clause, negation, binding)
                        .ifPresent(witness ->
                                negation.body().forEach(literal -> showHolding(failure, literal, witness, clause)));
            } else if (failed instanceof Atom atom
                    && !showNull(failure, atom, binding)
                    && model.isDerived(atom.predicate())
                    && depth > 1) {
                explain(failure, atom, binding, clause, depth - 1);
            }
        } catch (InputException undefined) {
            outline.addBelow(failure, Outline.Kind.FAILS, undefined.firstError().message(), null);
        }
    }

    /** An atom that fails though a row fits it has failed on a null. Returns whether that is so. */
    private boolean showNull(int step, Atom atom, Map<Variable, Value> binding) {
        Optional<List<Value>> row =
                model.rows(atom.predicate(), Fact.pattern(atom, binding), Integer.MAX_VALUE).stream()
                        .filter(values -> Fact.match(atom, values, binding) != null)
                        .findFirst();
        row.ifPresent(values -> outline.addBelow(
                step,
                Outline.Kind.FAILS,
                Outline.text(new Fact(atom.predicate(), values)) + " holds, but its null joins with nothing",
                null));
        return row.isPresent();
    }

    /** What makes a negation fail is the reason that is asked for, so a derived fact there comes with its proof. */
    private void showHolding(int step, Literal literal, Map<Variable, Value> witness, Clause clause) {
        if (literal instanceof Atom atom && model.isDerived(atom.predicate())) {
            Why.addProof(Fact.of(atom, witness), step, outline, model, budget);
        } else {
            outline.addBelow(step, Outline.Kind.HOLDS, Outline.text(literal, witness, clause), null);
        }
    }

    private static final class Furthest implements BodySolver.Observer {
        List<Literal> order = List.of();
        int position = -1;
        Map<Variable, Value> binding = Map.of();

        @Nullable
        Map<Variable, Value> solution;

        @Override
        public boolean holds(Map<Variable, Value> found) {
            solution = found;
            return false;
        }

        @Override
        public void fails(List<Literal> literals, int reached, Map<Variable, Value> values) {
            if (reached > position) {
                order = literals;
                position = reached;
                binding = values;
            }
        }
    }
}
