package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Normalises the aggregates that range over several clauses, or pick by a key. The bindings of all clauses go into one helper, whose
 * columns are the head, the keys, the clause's number and its other variables.
 */
final class Pools {
    private static final Term NULL = new Constant(Value.NULL);

    private final Normaliser program;
    private final Predicate target;
    private final Clause first;

    private Pools(Normaliser program, Predicate target, Clause first) {
        this.program = program;
        this.target = target;
        this.first = first;
    }

    /** The clauses all have the same aggregates. */
    static void define(Normaliser program, Predicate target, List<Clause> pool, Role role) {
        Pools pools = new Pools(program, target, pool.get(0));
        Atom bindings = pools.collect(pool, role);
        List<Term> head = new ArrayList<>(bindings.arguments().subList(0, target.arity()));
        Map<Integer, Aggregate> aggregates = new TreeMap<>(pools.first.aggregates());
        int key = target.arity();
        for (int position : pools.first.keys().keySet()) {
            bindings = pools.pick(bindings, position, key++);
            head.set(position, bindings.argument(bindings.arguments().size() - 1));
            aggregates.put(position, Aggregate.MIN);
        }
        // A group of constants has a total even over no rows.
        Map<Term, Term> constants = new HashMap<>();
        for (int position : pools.groupPositions()) {
            Term shown = pools.first.head().argument(position);
            if (shown instanceof Constant constant
                    && pool.stream()
                            .allMatch(clause -> clause.head().argument(position).equals(shown))) {
                constants.put(head.get(position), new Constant(constant.value().canonical()));
            }
        }
        program.rulesOf(target)
                .add(new Rule(new Atom(target, head), aggregates, List.of(bindings), pools.first.origin())
                        .substitute(variable -> constants.getOrDefault(variable, variable)));
    }

    private Atom collect(List<Clause> pool, Role role) {
        List<List<Term>> rows = new ArrayList<>();
        for (Clause clause : pool) {
            List<Term> row = new ArrayList<>(clause.head().arguments());
            row.addAll(clause.keys().values());
            row.add(new Constant(Value.of(rows.size())));
            clause.branches()
                    .forEach(branch -> Clause.scope(Set.of(), branch).stream()
                            .filter(variable -> !row.contains(variable))
                            .forEach(row::add));
            if (clause.variableSets().size() > 1) {
                row.add(Normaliser.ALTERNATIVE);
            }
            rows.add(row);
        }
        int width = rows.stream().mapToInt(List::size).max().orElseThrow();
        Predicate bindings = program.helper(target, role, width);
        for (int i = 0; i < pool.size(); i++) {
            List<Term> row = rows.get(i);
            row.addAll(Collections.nCopies(width - row.size(), NULL));
            program.addBindings(pool.get(i), new Atom(bindings, row));
        }
        return new Atom(bindings, Term.variables(width));
    }

    /** Adds a column that holds the value where its key is the group's best, and else null. */
    private Atom pick(Atom bindings, int position, int keyColumn) {
        Term value = bindings.argument(position);
        Term key = bindings.argument(keyColumn);
        List<Term> group = new ArrayList<>(
                groupPositions().stream().map(bindings::argument).toList());
        group.add(key);
        Atom best = atom(Role.BEST_KEY, group);
        program.rulesOf(best.predicate())
                .add(new Rule(
                        best,
                        Map.of(
                                group.size() - 1,
                                requireNonNull(first.aggregates().get(position)).ofKeys()),
                        List.of(bindings, Condition.notNull(value)),
                        first.origin()));
        Atom winners = atom(Role.WINNERS, bindings.arguments());
        add(winners, bindings, best, Condition.notNull(key));
        Atom picked = atom(Role.BINDINGS, Term.variables(bindings.arguments().size() + 1));
        Term added = picked.argument(bindings.arguments().size());
        add(picked.substitute(variable -> variable.equals(added) ? value : variable), winners);
        add(picked.substitute(variable -> variable.equals(added) ? NULL : variable), bindings, new Negation(winners));
        return picked;
    }

    private List<Integer> groupPositions() {
        return IntStream.range(0, target.arity())
                .filter(position -> !first.aggregates().containsKey(position))
                .boxed()
                .toList();
    }

    private Atom atom(Role role, List<Term> arguments) {
        return new Atom(program.helper(target, role, arguments.size()), arguments);
    }

    private void add(Atom head, Literal... body) {
        program.rulesOf(head.predicate()).add(new Rule(head, List.of(body), first.origin()));
    }
}
