package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Estimates the solutions of a body as its literals are added: how many there are, and how many values each variable has. */
final class Cardinality {
    private static final double SHARE_PASSING_A_TEST = 0.7;

    /** Keeps products finite. */
    private static final double MOST_ROWS = 1e30;

    private final Map<Variable, Double> values = new HashMap<>();
    private double rows = 1;

    double rows() {
        return rows;
    }

    Set<Variable> bound() {
        return values.keySet();
    }

    /** How many different values the terms have together. */
    double distinct(Collection<? extends Term> terms) {
        double product = 1;
        for (Term term : new HashSet<>(terms)) {
            product *= values.getOrDefault(term, 1.0);
        }
        return Math.min(Math.max(1, rows), product);
    }

    void add(Literal literal, Function<Predicate, Profile> profiles) {
        if (literal instanceof Atom atom) {
            join(atom, profiles.apply(atom.predicate()));
        } else if (literal instanceof Assignment assignment
                && !assignment.target().isBound(bound())) {
            values.put(
                    (Variable) assignment.target(), distinct(assignment.value().variables()));
        } else {
            rows *= SHARE_PASSING_A_TEST;
        }
    }

    private void join(Atom atom, Profile profile) {
        double byConstants = 1;
        double byVariables = 1;
        for (int column = 0; column < atom.arguments().size(); column++) {
            double own = profile.distinct(column);
            if (atom.argument(column) instanceof Variable variable) {
                Double known = values.get(variable);
                byVariables *= known == null ? 1 : Math.max(known, own);
                values.put(variable, known == null ? own : Math.min(known, own));
            } else {
                byConstants *= own;
            }
        }
        double matching = Math.max(Math.min(1, profile.rows()), profile.rows() / byConstants);
        // Columns are seldom independent, so several together are taken to select no more than a key would.
        double keyLike = Math.max(1, Math.max(rows, profile.rows()));
        rows = Math.min(MOST_ROWS, rows * matching / Math.min(byVariables, keyLike));
        values.replaceAll((variable, count) -> Math.max(1, Math.min(count, rows)));
    }
}
