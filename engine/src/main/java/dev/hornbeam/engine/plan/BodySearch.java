package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds a cheap way to solve one body for one goal: the order of its literals, and which of the known arguments each call passes.
 * A call that is made for many values of one argument may be cheaper made once without it.
 */
public final class BodySearch implements BodyOrder.Advice {
    /** What starting a goal costs, in rows. */
    private static final double WORK_OF_A_GOAL = 6;

    /** Estimates are rough, so another way must be so many times cheaper before it is taken. */
    private static final double CLEAR_GAIN = 1.3;

    private static final int MOST_FIRST_ATOMS = 8;

    /** What is known of the predicates that a body reads. */
    interface Callees {
        CallCosts.Cost cost(Predicate callee, Binding binding);

        Profile profile(Predicate callee);

        /** Whether costs come from the callees' rules, and not from their sizes alone. */
        boolean knowsRules();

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

    /**
     * Orders the body of a rule that runs bottom-up, for an evaluator that takes a literal at a time.
     *
     * @param first the position of the atom that reads the last round's rows, or -1
     * @param sizes of the relations that are read whole
     */
    public static List<Literal> order(Group group, Rule rule, int first, Modes modes, ToLongFunction<Predicate> sizes) {
        if (group.method() == Group.Method.MAGIC_SETS) {
            // Magic rules are already in the order in which bindings flow.
            return new Variant(rule, first).order();
        }
        return BodyOrder.of(rule.body(), Set.of(), first, modes, new BodyOrder.Advice() {
            @Override
            public boolean isReady(Atom atom, Binding binding) {
                return !(atom.predicate() instanceof Adorned adorned) || binding.covers(adorned.binding());
            }

            @Override
            public double cost(Atom atom, Binding binding, boolean joins) {
                return atom.predicate().isWhole()
                        ? Cardinality.fanOut(
                                Profile.ofSize((double) sizes.applyAsLong(atom.predicate())), binding.boundPositions())
                        : WORK_OF_A_GOAL * (1 + binding.freePositions().length);
            }
        });
    }

    /** Takes the cheapest atom at each step. {@code first} is the position of the literal to start from, or -1. */
    List<Literal> greedy(int first) {
        return BodyOrder.of(rule.body(), given, first, modes, this);
    }

    /** Tries each atom first, and the rest greedily. {@code usual} is an order to keep unless another is clearly better. */
    Outcome cheapest(@Nullable List<Literal> usual) {
        Outcome first = walk(usual != null ? usual : greedy(-1), 1, Set.of());
        Outcome best = first;
        List<Atom> atoms = rule.positiveAtoms();
        for (Atom atom :
                atoms.size() < 2 ? List.<Atom>of() : atoms.subList(0, Math.min(MOST_FIRST_ATOMS, atoms.size()))) {
            if (modes.isSelfSufficient(written(atom)) || atom.predicate() instanceof Stored) {
                Outcome other = walk(greedy(rule.body().indexOf(atom)), 1, Set.of());
                best = other.work() < best.work() && isAsGuarded(other, first) ? other : best;
            }
        }
        return best.work() * CLEAR_GAIN < first.work() ? best : first;
    }

    /** Follows one order for so many goals, which differ in the {@code varying} variables. */
    Outcome walk(List<Literal> order, double goals, Set<Variable> varying) {
        Cardinality solutions = new Cardinality(rule, goals);
        given.forEach(variable -> solutions.bind(variable, varying.contains(variable) ? goals : 1));
        Map<Integer, Binding> passed = new HashMap<>();
        double work = 0;
        for (int position = 0; position < order.size(); position++) {
            Literal literal = order.get(position);
            Atom call = BodyOrder.callIn(literal);
            work += solutions.rows();
            if (call == null || call.predicate() instanceof Stored) {
                solutions.follow(literal, callees::profile);
            } else {
                Binding offered = modes.usable(written(call), Binding.of(call, solutions.bound()));
                passed.put(position, bestPassed(call, offered, solutions));
                work += workOfCalls(call, requireNonNull(passed.get(position)), solutions);
                solutions.expand(
                        call,
                        callees.profile(written(call)),
                        literal instanceof Atom ? matches(call, offered) : Cardinality.SHARE_PASSING_A_TEST);
            }
            work += solutions.rows();
        }
        return new Outcome(order, passed, solutions.rows(), work);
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
    private Binding bestPassed(Atom atom, Binding offered, Cardinality solutions) {
        Predicate callee = written(atom);
        Binding best = offered;
        if (!callees.isLower(callee) || !callees.isHarmless(callee)) {
            return best;
        }
        List<Binding> candidates = new ArrayList<>();
        List<Integer> varying = new ArrayList<>();
        for (int column : offered.boundPositions()) {
            if (solutions.distinct(List.of(atom.argument(column))) > 1) {
                varying.add(column);
                candidates.add(offered.without(List.of(column)));
            }
        }
        candidates.add(offered.without(varying));
        for (Binding fewer : candidates) {
            if (!fewer.isAllFree()
                    && 2 * solutions.distinct(fewer.boundArguments(atom))
                            <= solutions.distinct(offered.boundArguments(atom))
                    && modes.isSafe(callee, fewer)
                    && CLEAR_GAIN * workOfCalls(atom, fewer, solutions) < workOfCalls(atom, best, solutions)) {
                best = fewer;
            }
        }
        return best;
    }

    private double workOfCalls(Atom atom, Binding passed, Cardinality solutions) {
        return Math.min(solutions.rows(), solutions.distinct(passed.boundArguments(atom)))
                * (WORK_OF_A_GOAL + callees.cost(written(atom), passed).work());
    }

    private double matches(Atom atom, Binding binding) {
        if (!(atom.predicate() instanceof Stored)) {
            return callees.cost(written(atom), binding).answers();
        }
        if (binding.isAllBound()) {
            return Cardinality.SHARE_PASSING_A_TEST;
        }
        return Cardinality.likelyFanOut(callees.profile(atom.predicate()), binding.boundPositions());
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

    /** A computation may give an atom its key, and a call may cost far more than its size, which such costs do not foresee. */
    @Override
    public boolean mayBeAProduct(Atom atom) {
        return (!rule.computes() && callees.knowsRules())
                || (atom.predicate() instanceof Stored
                        && callees.profile(atom.predicate()).rows() <= 1);
    }
}
