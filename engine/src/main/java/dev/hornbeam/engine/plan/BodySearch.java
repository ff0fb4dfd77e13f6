package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds a cheap way to solve one body for one goal: the order of its literals, and which of the known arguments each call passes.
 * A call that is made for many values of one argument may be cheaper made once without it.
 */
final class BodySearch implements BodyOrder.Advice {
    /** What starting a goal costs, in rows. */
    private static final double WORK_OF_A_GOAL = 6;

    private static final double SHARE_PASSING_A_TEST = 0.7;

    /** Estimates are rough, so another way must be so many times cheaper before it is taken. */
    private static final double CLEAR_GAIN = 1.3;

    private static final int MOST_FIRST_ATOMS = 8;

    /** Keeps products finite. */
    private static final double MOST_ROWS = 1e30;

    /** What is known of the predicates that a body reads. */
    interface Callees {
        CallCosts.Cost cost(Predicate callee, Binding binding);

        Profile profile(Predicate callee);

        /** Whether a call always ends, and without an error, however few of its arguments are bound. */
        boolean isHarmless(Predicate callee);

        /** Whether it is derived, and by another group than the body's own. */
        boolean isLower(Predicate callee);
    }

    /** {@code passed} has, by position, what each call of a derived predicate is given. */
    record Outcome(List<Literal> order, Map<Integer, Binding> passed, double solutions, double work) {}

    private final Rule rule;
    private final Set<Variable> given;
    private final Modes modes;
    private final Callees callees;

    BodySearch(Rule rule, Set<Variable> given, Modes modes, Callees callees) {
        this.rule = rule;
        this.given = given;
        this.modes = modes;
        this.callees = callees;
    }

    /** Tries each atom first, and the rest greedily. {@code usual} is an order to keep unless another is clearly better. */
    Outcome cheapest(@Nullable List<Literal> usual) {
        Outcome first = walk(usual != null ? usual : BodyOrder.of(rule.body(), given, -1, modes, this), 1, Set.of());
        Outcome best = first;
        List<Atom> atoms = rule.positiveAtoms();
        for (Atom atom :
                atoms.size() < 2 ? List.<Atom>of() : atoms.subList(0, Math.min(MOST_FIRST_ATOMS, atoms.size()))) {
            if (modes.isSelfSufficient(written(atom)) || atom.predicate() instanceof Stored) {
                Outcome other =
                        walk(BodyOrder.of(rule.body(), given, rule.body().indexOf(atom), modes, this), 1, Set.of());
                best = other.work() < best.work() && isAsGuarded(other, first) ? other : best;
            }
        }
        return best.work() * CLEAR_GAIN < first.work() ? best : first;
    }

    /** Follows one order for so many goals, which differ in the {@code varying} variables. */
    Outcome walk(List<Literal> order, double goals, Set<Variable> varying) {
        Map<Variable, Double> values = new HashMap<>();
        given.forEach(variable -> values.put(variable, varying.contains(variable) ? goals : 1));
        Map<Integer, Binding> passed = new HashMap<>();
        double rows = goals;
        double work = 0;
        for (int position = 0; position < order.size(); position++) {
            Literal literal = order.get(position);
            Atom atom = BodyOrder.callIn(literal);
            double matches = SHARE_PASSING_A_TEST;
            if (atom != null) {
                Binding offered = Binding.of(atom, values.keySet());
                if (!(atom.predicate() instanceof Stored)) {
                    offered = modes.usable(written(atom), offered);
                    passed.put(position, bestPassed(atom, offered, rows, values));
                    work += workOfCalls(atom, requireNonNull(passed.get(position)), rows, values);
                }
                matches = literal instanceof Atom ? matches(atom, offered) : matches;
            }
            work += rows * (1 + matches);
            rows = Math.min(MOST_ROWS, rows * matches);
            for (Variable variable : literal.variables()) {
                values.putIfAbsent(
                        variable,
                        atom == null
                                ? rows
                                : Math.min(
                                        rows,
                                        callees.profile(written(atom))
                                                .distinct(atom.arguments().indexOf(variable))));
            }
        }
        return new Outcome(order, passed, rows, work);
    }

    /**
     * A call that can fail or run for ever must not lose a binding, which may be all that keeps it from doing so. No call may lose
     * them all: whether a whole relation is cheaper is found out while running.
     */
    private boolean isAsGuarded(Outcome other, Outcome usual) {
        for (Map.Entry<Integer, Binding> call : usual.passed().entrySet()) {
            Literal literal = usual.order().get(call.getKey());
            Binding passed = requireNonNull(other.passed().get(other.order().indexOf(literal)));
            boolean mayLoseSome =
                    callees.isHarmless(written(requireNonNull(BodyOrder.callIn(literal)))) && !passed.isAllFree();
            if (!mayLoseSome && !passed.covers(call.getValue())) {
                return false;
            }
        }
        return true;
    }

    /** Leaves out one varying argument after another, for as long as that pays. */
    private Binding bestPassed(Atom atom, Binding offered, double rows, Map<Variable, Double> values) {
        Predicate callee = written(atom);
        Binding best = offered;
        if (!callees.isLower(callee) || !callees.isHarmless(callee)) {
            return best;
        }
        List<Binding> candidates = new ArrayList<>();
        List<Integer> varying = new ArrayList<>();
        for (int column : offered.boundPositions()) {
            if (values.getOrDefault(atom.argument(column), 1.0) > 1) {
                varying.add(column);
                candidates.add(offered.without(List.of(column)));
            }
        }
        candidates.add(offered.without(varying));
        for (Binding fewer : candidates) {
            if (!fewer.isAllFree()
                    && 2 * keys(atom, fewer, rows, values) <= keys(atom, offered, rows, values)
                    && modes.isSafe(callee, fewer)
                    && CLEAR_GAIN * workOfCalls(atom, fewer, rows, values) < workOfCalls(atom, best, rows, values)) {
                best = fewer;
            }
        }
        return best;
    }

    private double workOfCalls(Atom atom, Binding passed, double rows, Map<Variable, Double> values) {
        CallCosts.Cost cost = callees.cost(written(atom), passed);
        return keys(atom, passed, rows, values) * (WORK_OF_A_GOAL + cost.work());
    }

    private static double keys(Atom atom, Binding passed, double rows, Map<Variable, Double> values) {
        double keys = 1;
        for (Term term : new HashSet<>(passed.boundArguments(atom))) {
            keys *= Math.max(1, values.getOrDefault(term, 1.0));
        }
        return Math.min(keys, rows);
    }

    /** A key that a search comes upon tends to have more rows than the average one, though not as many as a random row's. */
    private double matches(Atom atom, Binding binding) {
        if (!(atom.predicate() instanceof Stored)) {
            return callees.cost(written(atom), binding).answers();
        }
        if (binding.isAllBound()) {
            return SHARE_PASSING_A_TEST;
        }
        Profile profile = callees.profile(atom.predicate());
        return profile.rows()
                / profile.distinct(binding.boundPositions())
                * Math.sqrt(profile.skew(binding.boundPositions()));
    }

    private static Predicate written(Atom atom) {
        return CallCosts.unadorned(atom.predicate());
    }

    @Override
    public boolean isReady(Atom atom, Binding binding) {
        return modes.isSafe(written(atom), binding);
    }

    @Override
    public double cost(Atom atom, Binding binding, boolean joins) {
        Binding usable = modes.usable(written(atom), binding);
        return matches(atom, usable)
                + (atom.predicate() instanceof Stored
                        ? 0
                        : 1 + callees.cost(written(atom), usable).work() / WORK_OF_A_GOAL);
    }

    /** A computation may give an atom its key, which the costs do not foresee. */
    @Override
    public boolean mayBeAProduct(Atom atom) {
        return !rule.computes()
                || (atom.predicate() instanceof Stored
                        && callees.profile(atom.predicate()).rows() <= 1);
    }
}
