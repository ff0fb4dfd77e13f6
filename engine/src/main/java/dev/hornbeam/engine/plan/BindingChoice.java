package dev.hornbeam.engine.plan;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * For a rule whose head has nothing bound: orders its body by estimated sizes, and decides for each call of a lower group whether
 * the bindings go in. They pay where they pick out a small part of the relation, since a goal costs far more than a row of a whole.
 */
final class BindingChoice implements BodyOrder.Advice {
    /** Bindings pay if the relation has this many times more keys than are asked for. */
    private static final double KEYS_PER_CALL = 16;

    /**
     * Up to this many expected calls count as one. Its bindings are passed however few keys there are, unless a key has many
     * rows.
     */
    private static final double ONE_CALL = 1.5;

    private final Program group;
    private final Modes modes;
    private final Estimates estimates;
    private final CallCosts costs;

    private BindingChoice(Program group, Modes modes, Estimates estimates, CallCosts costs) {
        this.costs = costs;
        this.group = group;
        this.modes = modes;
        this.estimates = estimates;
    }

    /** Takes a group that has been specialised as a whole. */
    static Program apply(Program group, Modes modes, Estimates estimates, CallCosts costs) {
        BindingChoice choice = new BindingChoice(group, modes, estimates, costs);
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        group.definitions()
                .forEach((predicate, rules) -> definitions.put(
                        predicate, rules.stream().map(choice::choose).toList()));
        return group.redefine(definitions);
    }

    private Rule choose(Rule rule) {
        List<Atom> atoms = rule.atoms();
        if (atoms.size() < 2 && atoms.stream().allMatch(atom -> atom.predicate().isWhole() || !isLower(atom))) {
            return rule;
        }
        Rule bySizes = adorn(rule, BodyOrder.of(rule.body(), Set.of(), -1, modes, this));
        if (!group.callsIn(rule).isEmpty()
                || rule.positiveAtoms().size() < 2
                || !(passesBindings(bySizes) || hasSmallTable(rule))) {
            return bySizes;
        }
        // The rule may start from a few known values, so try an order by the cost of its calls, not by sizes alone.
        Rule byCosts = adorn(
                rule,
                costs.search(rule)
                        .cheapest(BodyOrder.of(rule.body(), Set.of(), -1, modes, this))
                        .order());
        return passesBindings(byCosts) ? byCosts : bySizes;
    }

    private boolean passesBindings(Rule rule) {
        return rule.atoms().stream().anyMatch(atom -> !atom.predicate().isWhole());
    }

    private boolean hasSmallTable(Rule rule) {
        return rule.atoms().stream().anyMatch(this::isLower)
                && rule.positiveAtoms().stream()
                        .anyMatch(atom -> atom.predicate() instanceof Predicate.Stored
                                && estimates.of(atom.predicate()).rows() <= Planner.FEW_SOLUTIONS);
    }

    private Rule adorn(Rule rule, List<Literal> order) {
        Cardinality solutions = new Cardinality();
        List<Literal> body = new ArrayList<>();
        int atomsLeft = rule.atoms().size();
        for (Literal literal : order) {
            body.add(literal.mapAtoms(atom -> adorn(atom, solutions)));
            atomsLeft -= BodyOrder.callIn(literal) == null ? 0 : 1;
            if (atomsLeft > 0) {
                solutions.add(literal, estimates::ofWritten);
            }
        }
        return rule.withBody(body);
    }

    private Atom adorn(Atom atom, Cardinality before) {
        if (!isLower(atom)) {
            return atom;
        }
        Predicate callee = ((Adorned) atom.predicate()).of();
        Binding offered = modes.usable(callee, Binding.of(atom, before.bound()));
        boolean passes = pays(callee, offered, before.distinct(offered.boundArguments(atom)));
        return atom.on(new Adorned(callee, passes ? offered : Binding.allFree(callee.arity())));
    }

    private boolean pays(Predicate callee, Binding binding, double calls) {
        if (binding.isAllFree() || !modes.isSelfSufficient(callee)) {
            return true;
        }
        Profile profile = estimates.of(callee);
        double keys = profile.distinct(binding.boundPositions());
        return calls * KEYS_PER_CALL <= keys || (calls <= ONE_CALL && profile.rows() / keys <= Planner.FEW_SOLUTIONS);
    }

    private boolean isLower(Atom atom) {
        return atom.predicate() instanceof Adorned && !group.defines(atom.predicate());
    }

    @Override
    public boolean isReady(Atom atom, Binding binding) {
        return !isLower(atom) || modes.isSafe(((Adorned) atom.predicate()).of(), binding);
    }

    /** A table of one row, such as a parameter's, is as good as a constant. */
    @Override
    public boolean mayBeAProduct(Atom atom) {
        return atom.predicate() instanceof Predicate.Stored
                && estimates.of(atom.predicate()).rows() == 1;
    }

    /** The rows expected to match. A lower predicate counts for more, so that what can bind it goes first. */
    @Override
    public double cost(Atom atom, Binding binding, boolean joins) {
        if (isLower(atom) && !joins && !binding.isAllFree() && pays(((Adorned) atom.predicate()).of(), binding, 1)) {
            // One search from a constant beats one search for each row of a table, unless that has but one.
            return ONE_CALL;
        }
        Profile profile = estimates.ofWritten(atom.predicate());
        double matching = profile.rows() / profile.distinct(binding.boundPositions());
        return isLower(atom) ? KEYS_PER_CALL * Math.max(1, matching) : matching;
    }
}
