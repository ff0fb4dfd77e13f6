package dev.hornbeam.language.order;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one search for the order of a body that runs a literal at a time: tests as soon as they can run, then the cheapest atom that
 * joins with what is bound. Goals, upkeep and proofs differ only in the costs that they give it.
 *
 * <p>Whatever can raise an error waits for everything that might guard it, and for its inputs to be confirmed by an
 * atom of the body, so that neither the written order nor a caller's value causes an error that the rule excludes.
 */
public final class BodyOrder {
    /** What the caller knows about atoms. */
    public interface Advice {
        default boolean isReady(Atom atom, Binding binding) {
            return true;
        }

        /** Lower is better. {@code joins} says that the atom shares a variable with what is bound, or needs none. */
        double cost(Atom atom, Binding binding, boolean joins);

        /** The variables that must be bound before the literal can run. A body that is not normalised needs another answer. */
        default Set<Variable> inputs(Literal literal, Set<Variable> bound) {
            return BodyOrder.inputs(literal);
        }

        /** Whether the atom competes with those that join, even if it does not. */
        default boolean mayBeAProduct(Atom atom) {
            return false;
        }
    }

    private final Modes modes;
    private final Advice advice;
    private final List<Literal> waiting;
    private final List<Literal> ordered = new ArrayList<>();
    private final Set<Variable> bound;
    private final Set<Variable> unconfirmed;

    private BodyOrder(List<Literal> body, Set<Variable> given, Modes modes, Advice advice) {
        this.modes = modes;
        this.advice = advice;
        this.waiting = new ArrayList<>(body);
        this.bound = new HashSet<>(given);
        this.unconfirmed = new HashSet<>();
        for (Literal literal : body) {
            if (literal instanceof Assignment || (literal instanceof Atom atom && confirms(atom))) {
                outputs(literal).stream().filter(given::contains).forEach(unconfirmed::add);
            }
        }
    }

    /** The body must be safe when {@code given} is bound. If {@code first} is not -1, that literal goes first. */
    public static List<Literal> of(List<Literal> body, Set<Variable> given, int first, Modes modes, Advice advice) {
        BodyOrder order = new BodyOrder(body, given, modes, advice);
        if (first >= 0) {
            order.take(body.get(first));
        }
        while (!order.waiting.isEmpty()) {
            order.take(order.waiting.size() == 1 ? order.waiting.get(0) : order.choose());
        }
        return order.ordered;
    }

    /**
     * The literals that may come next, for an evaluator that counts the matches of each as it goes. They are one literal, or
     * several atoms; or none, if only a caller could start those that wait.
     */
    public static List<Literal> candidates(List<Literal> waiting, Set<Variable> bound, Modes modes) {
        Advice bySafety = new Advice() {
            @Override
            public boolean isReady(Atom atom, Binding binding) {
                return modes.isSafe(atom.predicate(), binding);
            }

            @Override
            public double cost(Atom atom, Binding binding, boolean joins) {
                return 0;
            }
        };
        return List.copyOf(new BodyOrder(waiting, bound, modes, bySafety).candidates());
    }

    /** Keeps the atoms of a body without computations in their order, and puts each test as early as it can run. */
    public static List<Literal> settleTests(List<Literal> body, Set<Variable> given) {
        List<Literal> tests = new ArrayList<>(body);
        tests.removeIf(Atom.class::isInstance);
        Set<Variable> bound = new HashSet<>(given);
        List<Literal> settled = new ArrayList<>();
        for (Atom atom : Literal.positiveAtoms(body)) {
            List<Literal> ready = tests.stream()
                    .filter(test -> bound.containsAll(test.variables()))
                    .toList();
            settled.addAll(ready);
            tests.removeAll(ready);
            settled.add(atom);
            atom.addVariables(bound);
        }
        settled.addAll(tests);
        return settled;
    }

    /** Those tests and assignments of an ordered body that need no atom, and no variable but the given ones. */
    public static List<Literal> testsOver(Set<Variable> given, List<Literal> body) {
        Set<Variable> known = new HashSet<>(given);
        List<Literal> tests = new ArrayList<>();
        for (Literal literal : body) {
            if (callIn(literal) == null && known.containsAll(inputs(literal))) {
                tests.add(literal);
                literal.addVariables(known);
            }
        }
        return tests;
    }

    /** The variables that must be bound before the literal can run, whatever it calls. */
    public static Set<Variable> inputs(Literal literal) {
        if (literal instanceof Atom) {
            return Set.of();
        }
        return literal instanceof Assignment assignment ? assignment.value().variables() : literal.variables();
    }

    private static Set<Variable> outputs(Literal literal) {
        if (literal instanceof Assignment assignment) {
            return assignment.target().variables();
        }
        return literal instanceof Atom ? literal.variables() : Set.of();
    }

    /** The atom that a normalised literal calls, negated or not. */
    public static @Nullable Atom callIn(Literal literal) {
        Literal inner = literal instanceof Negation negation ? negation.negated() : literal;
        return inner instanceof Atom atom
                        && !(literal instanceof Negation negation
                                && negation.body().size() > 1)
                ? atom
                : null;
    }

    private Literal choose() {
        List<? extends Literal> candidates = candidates();
        return candidates.size() == 1
                ? candidates.get(0)
                : Collections.min(candidates, Comparator.comparingDouble(candidate -> cost((Atom) candidate)));
    }

    private List<? extends Literal> candidates() {
        List<Atom> atoms = new ArrayList<>();
        List<Literal> risky = new ArrayList<>();
        for (Literal literal : waiting) {
            Atom call = callIn(literal);
            if (!bound.containsAll(advice.inputs(literal, bound))
                    || (call != null && !advice.isReady(call, Binding.of(call, bound)))) {
                continue;
            }
            if (literal.computes() || (call != null && modes.mayFail(unadorned(call)))) {
                risky.add(literal);
            } else if (literal instanceof Atom atom) {
                atoms.add(atom);
            } else {
                return List.of(literal);
            }
        }
        risky.sort(
                Comparator.comparing((Literal literal) -> !isConfirmed(literal)).thenComparing(this::danger));
        List<Atom> joining = atoms.stream()
                .filter(atom -> joins(atom) || advice.mayBeAProduct(atom))
                .toList();
        if (!joining.isEmpty()) {
            return joining;
        }
        // A computation that gives an atom its key is better than a product with that atom.
        for (Literal literal : risky) {
            if (isConfirmed(literal) && feedsAnAtom(literal)) {
                List<Atom> guards =
                        atoms.stream().filter(atom -> guards(atom, literal)).toList();
                return guards.isEmpty() ? risky.subList(0, 1) : guards;
            }
        }
        return atoms.isEmpty() ? risky.subList(0, Math.min(1, risky.size())) : atoms;
    }

    private double cost(Atom atom) {
        return advice.cost(atom, Binding.of(atom, bound), joins(atom));
    }

    private boolean joins(Atom atom) {
        Set<Variable> variables = atom.variables();
        return variables.isEmpty() || !Collections.disjoint(variables, bound);
    }

    /** Tests go before assignments, and both before their like that divide; calls go last. */
    private int danger(Literal literal) {
        Literal inner = literal instanceof Negation negation ? negation.negated() : literal;
        if (inner instanceof Condition test) {
            return test.left().needsGuard() || test.right().needsGuard() ? 2 : 0;
        } else if (inner instanceof Assignment assignment) {
            return (assignment.value().needsGuard() ? 2 : 0)
                    + (assignment.target().isBound(bound) ? 0 : 1);
        }
        return 4;
    }

    private boolean isConfirmed(Literal literal) {
        return Collections.disjoint(literal instanceof Atom ? literal.variables() : inputs(literal), unconfirmed);
    }

    private boolean feedsAnAtom(Literal computation) {
        Set<Variable> fed = new HashSet<>(outputs(computation));
        fed.removeAll(bound);
        for (int before = 0; before != fed.size(); ) {
            before = fed.size();
            for (Literal literal : waiting) {
                if (literal instanceof Assignment && !Collections.disjoint(inputs(literal), fed)) {
                    fed.addAll(outputs(literal));
                }
            }
        }
        return Literal.positiveAtoms(waiting).stream()
                .anyMatch(atom -> !atom.equals(computation) && !Collections.disjoint(atom.variables(), fed));
    }

    /** Whether a waiting test ties the atom to an input of the computation. */
    private boolean guards(Atom atom, Literal computation) {
        return waiting.stream()
                .filter(literal -> outputs(literal).isEmpty())
                .map(Literal::variables)
                .anyMatch(tested -> !Collections.disjoint(tested, atom.variables())
                        && !Collections.disjoint(tested, computation.variables()));
    }

    private boolean confirms(Atom atom) {
        return modes.isSelfSufficient(unadorned(atom));
    }

    private static Predicate unadorned(Atom atom) {
        return atom.predicate() instanceof Adorned adorned ? adorned.of() : atom.predicate();
    }

    private void take(Literal literal) {
        waiting.remove(literal);
        ordered.add(literal);
        Set<Variable> outputs = outputs(literal);
        if (literal instanceof Atom atom ? confirms(atom) : isConfirmed(literal)) {
            unconfirmed.removeAll(outputs);
        } else if (!isConfirmed(literal)) {
            outputs.stream().filter(variable -> !bound.contains(variable)).forEach(unconfirmed::add);
        }
        bound.addAll(literal instanceof Negation ? Set.of() : literal.variables());
    }
}
