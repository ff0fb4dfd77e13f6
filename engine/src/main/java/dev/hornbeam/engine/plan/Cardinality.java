package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/**
 * The one estimator. It follows the solutions of a body as literals are added: how many there are, and how many values each
 * variable has among them. Variables go by their places in a list, and an atom's arguments by those, or by a negative number.
 */
final class Cardinality {
    static final double SHARE_PASSING_A_TEST = 0.65;

    /** Key columns tend to be correlated, so the chance that values meet in a row counts only to this power. */
    private static final double INDEPENDENCE = 0.25;

    /** Keeps products finite. */
    private static final double MOST_ROWS = 1e30;

    private final List<Variable> variables;

    /** Zero for a variable that is not bound. */
    private final double[] values;

    private double rows;

    Cardinality(List<Variable> variables, double rows) {
        this.variables = variables;
        this.values = new double[variables.size()];
        this.rows = rows;
    }

    Cardinality(Rule rule, double rows) {
        this(List.copyOf(new LinkedHashSet<>(rule.occurrences())), rows);
    }

    Cardinality(Cardinality other) {
        this.variables = other.variables;
        this.values = other.values.clone();
        this.rows = other.rows;
    }

    /** How many rows of a relation a key has, if it has any. */
    static double fanOut(Profile profile, int[] key) {
        return profile.rows() / profile.distinct(key);
    }

    /** The same for a key that a body comes upon. That tends to be a frequent one, though less so than a random row's. */
    static double likelyFanOut(Profile profile, int[] key) {
        return fanOut(profile, key) * Math.sqrt(profile.skew(key));
    }

    double rows() {
        return rows;
    }

    double values(int variable) {
        return values[variable];
    }

    Set<Variable> bound() {
        Set<Variable> bound = new HashSet<>();
        for (int variable = 0; variable < values.length; variable++) {
            if (values[variable] > 0) {
                bound.add(variables.get(variable));
            }
        }
        return bound;
    }

    /** How many different values some terms have together. One that is not bound counts as a constant. */
    double distinct(Collection<? extends Term> terms) {
        BitSet numbers = new BitSet();
        for (Term term : terms) {
            if (term instanceof Variable) {
                numbers.set(variables.indexOf(term));
            }
        }
        return distinct(numbers);
    }

    double distinct(BitSet some) {
        double product = 1;
        for (int variable = some.nextSetBit(0); variable >= 0; variable = some.nextSetBit(variable + 1)) {
            product *= Math.max(1, values[variable]);
        }
        return Math.min(Math.max(1, rows), product);
    }

    /** The share of the solutions whose key an atom has rows for. The side with fewer values is taken to lie within the other. */
    double shareMatching(int[] arguments, Profile profile, int[] key) {
        double share = 1;
        double combinations = 1;
        for (int column : key) {
            if (arguments[column] >= 0) {
                share *= Math.min(1, profile.distinct(column) / values[arguments[column]]);
                combinations *= Math.min(profile.distinct(column), values[arguments[column]]);
            }
        }

        return key.length < 2
                ? share
                : share * Math.pow(Math.min(1, profile.distinct(key) / combinations), INDEPENDENCE);
    }

    /**
     * How many times the rows of an average key each solution's key is taken to have. It is that of a random row, since a join that
     * is planned for too few rows loses far more than the reverse; but less where each key comes only once.
     */
    double skew(int[] arguments, Profile profile, int[] key) {
        boolean comesOnce = key.length == 1 && arguments[key[0]] >= 0 && rows <= values[arguments[key[0]]];
        return comesOnce ? Math.sqrt(profile.skew(key)) : profile.skew(key);
    }

    /** Leaves the variables of a key no more values than an atom has there. */
    void narrow(int[] arguments, Profile profile, int[] key) {
        for (int column : key) {
            if (arguments[column] >= 0) {
                values[arguments[column]] = Math.min(values[arguments[column]], profile.distinct(column));
            }
        }
    }

    void scale(double factor) {
        rows = Math.min(MOST_ROWS, rows * factor);
    }

    /** Drops the solutions that agree with another on some variables. */
    void project(BitSet kept) {
        rows = Math.min(rows, distinct(kept));
    }

    /** Does nothing to a variable that is bound. */
    void bind(int variable, double distinct) {
        if (variable >= 0 && values[variable] == 0) {
            values[variable] = Math.max(1, distinct);
        }
    }

    void bind(Term term, double distinct) {
        bind(variables.indexOf(term), distinct);
    }

    /** Gives each solution so many matches of an atom, whose relation has the profile. */
    void expand(Atom atom, Profile profile, double matches) {
        scale(matches);
        for (int column = 0; column < atom.arguments().size(); column++) {
            bind(atom.argument(column), Math.min(rows, profile.distinct(column)));
        }
    }

    /** For the size of a relation, in which every key counts once. */
    void add(Literal literal, Function<Predicate, Profile> profiles) {
        add(literal, profiles, Cardinality::fanOut);
    }

    /** For the work of a search, which comes upon the frequent keys more often. */
    void follow(Literal literal, Function<Predicate, Profile> profiles) {
        add(literal, profiles, Cardinality::likelyFanOut);
    }

    private void add(
            Literal literal, Function<Predicate, Profile> profiles, ToDoubleBiFunction<Profile, int[]> fanOut) {
        if (literal instanceof Atom atom) {
            Profile profile = profiles.apply(atom.predicate());
            int[] key = Binding.of(atom, bound()).boundPositions();
            int[] arguments =
                    atom.arguments().stream().mapToInt(variables::indexOf).toArray();
            scale(shareMatching(arguments, profile, key));
            narrow(arguments, profile, key);
            expand(atom, profile, fanOut.applyAsDouble(profile, key));
        } else if (literal instanceof Assignment assignment
                && !assignment.target().isBound(bound())) {
            bind(assignment.target(), distinct(assignment.value().variables()));
        } else {
            scale(SHARE_PASSING_A_TEST);
        }
    }
}
