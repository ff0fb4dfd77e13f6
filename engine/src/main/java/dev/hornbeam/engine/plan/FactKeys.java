package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Which arguments name a fact of an acyclic group before it is settled. These are its key. The others hold values that come from
 * aggregates, and are known only afterwards.
 */
public final class FactKeys {
    private final Map<Predicate, BitSet> keys = new HashMap<>();

    /** {@code known} gives the variables of a rule that have values beforehand, if the keys are as they stand. */
    public FactKeys(Program group, BiFunction<Rule, FactKeys, Set<Variable>> known) {
        for (Predicate member : group.definitions().keySet()) {
            BitSet columns = new BitSet();
            columns.set(0, member.arity());
            group.aggregated(member).forEach(columns::clear);
            keys.put(member, columns);
        }
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Rule rule : group.rules()) {
                Set<Variable> bound = known.apply(rule, this);
                changed |= narrow(rule.head(), bound);
                for (Atom call : group.callsIn(rule)) {
                    changed |= narrow(call, bound);
                }
            }
        }
    }

    public int[] columns(Predicate member) {
        return requireNonNull(keys.get(member)).stream().toArray();
    }

    public List<Term> of(Atom atom) {
        return Arrays.stream(columns(atom.predicate())).mapToObj(atom::argument).toList();
    }

    private boolean narrow(Atom atom, Set<Variable> bound) {
        BitSet columns = requireNonNull(keys.get(atom.predicate()));
        int before = columns.cardinality();
        Arrays.stream(columns(atom.predicate()))
                .filter(column -> !atom.argument(column).isBound(bound))
                .forEach(columns::clear);
        return columns.cardinality() < before;
    }
}
