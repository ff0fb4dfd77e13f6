package dev.hornbeam.engine.proof;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** What the search for an order needs to know of a body as the user wrote it. Stored rows are cheaper than derived ones. */
final class WrittenBody implements BodyOrder.Advice {
    private final Model model;
    private final List<Atom> positive;
    private final Set<Variable> scope;

    private WrittenBody(List<Literal> body, Set<Variable> given, Model model) {
        this.model = model;
        this.positive = Literal.positiveAtoms(body);
        this.scope = Clause.scope(given, body);
    }

    static List<Literal> order(List<Literal> body, Set<Variable> given, Model model) {
        IdentityHashMap<Literal, Literal> written = new IdentityHashMap<>();
        List<Literal> assigning = new ArrayList<>();
        for (Literal literal : body) {
            assigning.add(Equation.of(literal).flatMap(Equation::asAssignment).orElse(literal));
            written.put(assigning.get(assigning.size() - 1), literal);
        }
        return BodyOrder.of(assigning, given, -1, model.modes, new WrittenBody(body, given, model)).stream()
                .map(literal -> requireNonNull(written.get(literal)))
                .toList();
    }

    @Override
    public boolean isReady(Atom atom, Binding binding) {
        return !positive.contains(atom) || model.canAsk(atom.predicate(), binding);
    }

    @Override
    public double cost(Atom atom, Binding binding, boolean joins) {
        return (model.isDerived(atom.predicate()) ? 1 : 0)
                + binding.freePositions().length / (1.0 + atom.arguments().size());
    }

    @Override
    public boolean mayBeAProduct(Atom atom) {
        return atom.arguments().stream().anyMatch(Constant.class::isInstance);
    }

    /** A negation has variables of its own, and an equation gives either side its value. */
    @Override
    public Set<Variable> inputs(Literal literal, Set<Variable> bound) {
        Set<Variable> inputs = literal instanceof Atom ? new HashSet<>() : literal.variables();
        inputs.retainAll(scope);
        Equation.of(literal).map(equation -> equation.unknown(bound)).ifPresent(inputs::remove);
        return inputs;
    }
}
