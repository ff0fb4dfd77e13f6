package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the arguments that a predicate may have to be given, because one of its clauses does not bind them. */
final class Inputs {
    private final Map<Predicate, BitSet> needed = new HashMap<>();

    Inputs(List<Clause> clauses) {
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Clause clause : clauses) {
                for (List<Literal> branch : clause.branches()) {
                    Set<Variable> bound = boundBy(branch);
                    for (int i = 0; i < clause.predicate().arity(); i++) {
                        if (!clause.head().argument(i).isBound(bound) && !isNeeded(clause.predicate(), i)) {
                            needed.computeIfAbsent(clause.predicate(), unused -> new BitSet())
                                    .set(i);
                            changed = true;
                        }
                    }
                }
            }
        }
    }

    boolean isEmpty() {
        return needed.isEmpty();
    }

    boolean isNeeded(Predicate predicate, int position) {
        BitSet positions = needed.get(predicate);
        return positions != null && positions.get(position);
    }

    /** The variables that a conjunction binds, whoever calls it. */
    Set<Variable> boundBy(List<Literal> body) {
        Set<Variable> bound = new HashSet<>();
        for (Atom atom : Literal.positiveAtoms(body)) {
            for (int i = 0; i < atom.arguments().size(); i++) {
                if (!isNeeded(atom.predicate(), i)) {
                    atom.argument(i).addVariables(bound);
                }
            }
        }
        return grounded(bound, body);
    }

    /** The matched variables, and those that the body's assignments work out from them. */
    static Set<Variable> grounded(Set<Variable> matched, List<Literal> body) {
        Set<Variable> bound = new HashSet<>(matched);
        for (int before = -1; before != bound.size(); ) {
            before = bound.size();
            for (Literal literal : body) {
                if (literal instanceof Assignment assignment
                        && bound.containsAll(assignment.value().variables())) {
                    assignment.target().addVariables(bound);
                }
            }
        }
        return bound;
    }
}
