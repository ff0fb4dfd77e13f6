package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides, in a rule whose head has nothing bound, which calls of lower groups take their bindings. A lower group is computed
 * whole, unless a constant or a small table reaches it, or it is far larger than what is asked of it: a goal costs far more than
 * a row of a whole relation.
 */
final class BindingChoice {
    /** Bindings pay if the relation has this many times more keys than are asked for. */
    static final double KEYS_PER_CALL = 16;

    /** Up to this many expected calls count as one. Its bindings are passed however few keys there are, unless a key has many rows. */
    private static final double ONE_CALL = 1.5;

    private static final int MEMBERS_OF_A_SMALL_RECURSION = 4;

    private final Program group;
    private final Modes modes;
    private final Estimates estimates;
    private final CallCosts costs;
    private final Set<Predicate> wholeAnyway;

    private BindingChoice(
            Program group, Modes modes, Estimates estimates, CallCosts costs, Set<Predicate> wholeAnyway) {
        this.group = group;
        this.modes = modes;
        this.estimates = estimates;
        this.costs = costs;
        this.wholeAnyway = wholeAnyway;
    }

    /** Takes a group that has been specialised as a whole. Some other reader wants all rows of {@code wholeAnyway}. */
    static Program apply(Program group, Modes modes, Estimates estimates, CallCosts costs, Set<Predicate> wholeAnyway) {
        return group.mapRules(new BindingChoice(group, modes, estimates, costs, wholeAnyway)::choose);
    }

    private Rule choose(Rule rule) {
        List<Atom> open = rule.atoms().stream()
                .filter(atom -> isLower(atom) && !isWholeAnyway(callee(atom)))
                .toList();
        if (open.isEmpty() && !startsFromAConstant(rule)) {
            return rule.rename(called -> called.isWhole() ? called : Adorned.whole(((Adorned) called).of()));
        } else if (rule.atoms().size() < 2) {
            return adorn(rule, rule.body());
        }
        List<Literal> order = costs.searchBySizes(rule).greedy(-1);
        Rule bySizes = adorn(rule, order);
        if (!group.callsIn(rule).isEmpty()
                || rule.positiveAtoms().size() < 2
                || !(passesBindings(bySizes)
                        || (hasSmallTable(rule) && open.stream().anyMatch(this::isSearch)))) {
            return bySizes;
        }
        // The rule may start from a few known values, so try an order by the cost of its calls, not by sizes alone.
        Rule byCosts = adorn(rule, costs.search(rule).cheapest(order).order());
        return passesBindings(byCosts) ? byCosts : bySizes;
    }

    /** Such a rule may yet be solved as a goal, in the order that it is given here. */
    private boolean startsFromAConstant(Rule rule) {
        return rule.atoms().stream().allMatch(atom -> atom.predicate() instanceof Stored)
                && rule.positiveAtoms().stream().anyMatch(this::hasAConstant);
    }

    private boolean passesBindings(Rule rule) {
        return rule.atoms().stream().anyMatch(atom -> !atom.predicate().isWhole());
    }

    private boolean hasSmallTable(Rule rule) {
        return rule.positiveAtoms().stream().anyMatch(atom -> rowsOfTable(atom) <= Planner.FEW_SOLUTIONS);
    }

    /** A table of one row, such as a parameter's, is as good as a constant. One that every row has picks out nothing. */
    private boolean hasAConstant(Atom atom) {
        return rowsOfTable(atom) == 1
                || IntStream.range(0, atom.arguments().size())
                        .anyMatch(column -> atom.argument(column) instanceof Constant
                                && estimates.ofWritten(atom.predicate()).distinct(column) > 1);
    }

    private double rowsOfTable(Atom atom) {
        return atom.predicate() instanceof Stored
                ? estimates.of(atom.predicate()).rows()
                : Double.POSITIVE_INFINITY;
    }

    private Rule adorn(Rule rule, List<Literal> order) {
        boolean isRecursive = !group.callsIn(rule).isEmpty();
        Cardinality solutions = new Cardinality(rule, 1);
        Set<Variable> fromConstants = new HashSet<>();
        List<Literal> body = new ArrayList<>();
        int atomsLeft = rule.atoms().size();
        for (Literal literal : order) {
            body.add(literal.mapAtoms(atom -> adorn(atom, solutions, fromConstants, isRecursive)));
            Set<Variable> bound = solutions.bound();
            if ((literal instanceof Atom atom && hasAConstant(atom) && fromConstants.containsAll(bound))
                    || !Collections.disjoint(literal.variables(), fromConstants)) {
                literal.variables().stream()
                        .filter(each -> !bound.contains(each))
                        .forEach(fromConstants::add);
            }
            atomsLeft -= BodyOrder.callIn(literal) == null ? 0 : 1;
            if (atomsLeft > 0) {
                solutions.add(literal, estimates::ofWritten);
            }
        }
        return rule.withBody(body);
    }

    private Atom adorn(Atom atom, Cardinality before, Set<Variable> fromConstants, boolean inRecursion) {
        if (!isLower(atom)) {
            return atom;
        }
        Predicate callee = callee(atom);
        Binding offered = modes.usable(callee, Binding.of(atom, before.bound()));
        if (offered.isAllFree() || !modes.isSelfSufficient(callee)) {
            return atom.on(new Adorned(callee, offered));
        } else if (isWholeAnyway(callee)) {
            return atom.on(Adorned.whole(callee));
        }
        Binding fixed = offered.without(Arrays.stream(offered.boundPositions())
                .filter(column -> before.distinct(List.of(atom.argument(column))) > ONE_CALL
                        || (inRecursion && atom.argument(column) instanceof Variable))
                .boxed()
                .toList());
        return atom.on(Stream.of(offered, fixed)
                .filter(binding -> !binding.isAllFree() && pays(atom, binding, before, fromConstants, inRecursion))
                .map(binding -> new Adorned(callee, binding))
                .findFirst()
                .orElseGet(() -> Adorned.whole(callee)));
    }

    private boolean pays(
            Atom atom, Binding binding, Cardinality before, Set<Variable> fromConstants, boolean inRecursion) {
        Predicate callee = callee(atom);
        List<Term> given = binding.boundArguments(atom);
        double calls = before.distinct(given);
        boolean varies = inRecursion && given.stream().anyMatch(Variable.class::isInstance);
        if (isSearch(atom) && (varies ? startsSmall() : !Collections.disjoint(given, fromConstants))) {
            // Far less may be asked for than the averages suggest. If not, the safety net ends the search.
            calls = Math.min(calls, KEYS_PER_CALL);
        } else if (varies) {
            // Nothing tells how far a recursion goes, so only a view that is far larger than any table is called from
            // it.
            calls = costs.recurses(callee) ? Double.POSITIVE_INFINITY : Math.max(calls, estimates.largestTable());
        }
        Profile profile = estimates.of(callee);
        double keys = profile.distinct(binding.boundPositions());
        return calls <= ONE_CALL
                ? keys >= KEYS_PER_CALL || profile.rows() / keys <= Planner.FEW_SOLUTIONS
                : calls * KEYS_PER_CALL <= keys && (calls <= Planner.FEW_SOLUTIONS || !costs.recursesMutually(callee));
    }

    /** Whether the group is a small recursion that starts from constants or from few rows. */
    private boolean startsSmall() {
        return group.definitions().size() <= MEMBERS_OF_A_SMALL_RECURSION
                && group.rules().stream()
                        .filter(rule -> group.callsIn(rule).isEmpty())
                        .allMatch(exit -> exit.positiveAtoms().stream().anyMatch(this::hasAConstant)
                                || Estimates.solutions(exit, estimates::ofWritten)
                                                .rows()
                                        <= Planner.FEW_SOLUTIONS);
    }

    private boolean isSearch(Atom call) {
        return costs.recurses(callee(call)) && !costs.recursesMutually(callee(call));
    }

    /** A group that is wanted whole may have a member that needs an argument. */
    private boolean isWholeAnyway(Predicate callee) {
        return wholeAnyway.contains(callee) && modes.isSelfSufficient(callee);
    }

    private boolean isLower(Atom atom) {
        return atom.predicate() instanceof Adorned && !group.defines(atom.predicate());
    }

    private static Predicate callee(Atom call) {
        return ((Adorned) call.predicate()).of();
    }
}
