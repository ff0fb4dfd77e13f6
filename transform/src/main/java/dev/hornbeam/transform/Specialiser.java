package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.order.Modes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Makes one copy of a predicate for each binding that it is called with, starting from a program's goals. Every call
 * of a derived predicate in the result is {@link Adorned}. A call may have more arguments bound than its adornment says.
 */
public final class Specialiser {
    /** Past this many copies of a predicate, further calls share the copy that has nothing bound. */
    private static final int MAX_COPIES = 32;

    private static final int MAX_NEEDY_COPIES = 200_000;

    private enum Style {
        REORDER,
        KEEP_ORDER,
        WHOLE
    }

    private final Program program;
    private final Modes modes;
    private final Style style;
    private final BodyPlanner planner;
    private final Map<Predicate, Set<Predicate>> groupOf = new HashMap<>();
    private final Map<Predicate, Set<Binding>> copies = new HashMap<>();
    private final Deque<Adorned> pending = new ArrayDeque<>();
    private boolean safe = true;

    private Specialiser(Program program, Modes modes, Style style, BodyPlanner planner) {
        this.planner = planner;
        this.program = program;
        this.modes = modes;
        this.style = style;
        program.groups().forEach(group -> group.forEach(member -> groupOf.put(member, group)));
    }

    /** Orders each body so that bindings flow through it. The goals must be safe. */
    public static Program reordering(Program program, Modes modes) {
        return reordering(program, modes, BodyPlanner.BY_SHAPE);
    }

    public static Program reordering(Program program, Modes modes, BodyPlanner planner) {
        return new Specialiser(program, modes, Style.REORDER, planner).run();
    }

    /** Passes no bindings to the program's own predicates, which must be self-sufficient. */
    public static Program whole(Program program, Modes modes) {
        return new Specialiser(program, modes, Style.WHOLE, BodyPlanner.BY_SHAPE).run();
    }

    /** Keeps the order of atoms in rules without computations. Empty if that order leaves a variable unbound. */
    public static Optional<Program> keepingOrder(Program program, Modes modes) {
        Specialiser specialiser = new Specialiser(program, modes, Style.KEEP_ORDER, BodyPlanner.BY_SHAPE);
        Program result = specialiser.run();
        return specialiser.safe ? Optional.of(result) : Optional.empty();
    }

    private Program run() {
        List<Adorned> goals = program.goals().stream()
                .map(goal -> {
                    Adorned copy = copyFor(goal.of(), goal.binding());
                    return new Adorned(copy, copy.binding());
                })
                .toList();
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        Set<Predicate> coinductive = new HashSet<>();
        while (!pending.isEmpty()) {
            Adorned call = pending.remove();
            definitions.put(
                    call,
                    program.rulesOf(call.of()).stream()
                            .map(rule -> specialise(rule, call))
                            .toList());
            if (program.coinductive().contains(call.of())) {
                coinductive.add(call);
            }
        }
        return new Program(definitions, coinductive, goals);
    }

    private Rule specialise(Rule rule, Adorned call) {
        Set<Variable> bound = call.binding().boundVariables(rule.head());
        List<Literal> ordered = style == Style.KEEP_ORDER
                ? BodyOrder.settleTests(rule.body(), bound)
                : planner.reorder(
                        rule.withBody(BodyOrder.of(rule.body(), bound, -1, modes, new ShapeAdvice(call))),
                        call.binding(),
                        modes);
        List<Literal> body = new ArrayList<>();
        for (Literal literal : ordered) {
            safe &= bound.containsAll(BodyOrder.inputs(literal));
            body.add(literal.mapAtoms(atom -> adorn(atom, bound)));
            literal.addVariables(bound);
        }
        safe &= bound.containsAll(rule.head().variables());
        return rule.withHead(rule.head().on(call)).withBody(body);
    }

    private Atom adorn(Atom atom, Set<Variable> bound) {
        if (atom.predicate() instanceof Stored) {
            return atom;
        }
        Binding binding = Binding.of(atom, bound);
        if (style == Style.KEEP_ORDER && !program.defines(atom.predicate())) {
            safe &= modes.isSafe(atom.predicate(), binding);
        }
        return atom.on(copyFor(atom.predicate(), binding));
    }

    private Adorned copyFor(Predicate predicate, Binding offered) {
        Binding binding = modes.usable(predicate, offered);
        if (!program.defines(predicate)) {
            return new Adorned(predicate, binding);
        }
        Set<Binding> made = copies.computeIfAbsent(predicate, unused -> new HashSet<>());
        boolean tooMany = made.size() >= MAX_COPIES
                && !made.contains(binding)
                && !program.coinductive().contains(predicate);
        if (style == Style.WHOLE || (tooMany && modes.isSelfSufficient(predicate))) {
            binding = Binding.allFree(predicate.arity());
        } else if (made.size() > MAX_NEEDY_COPIES) {
            throw Modes.tooManyCalls(predicate);
        }
        Adorned copy = new Adorned(predicate, binding);
        if (made.add(binding)) {
            pending.add(copy);
        }
        return copy;
    }

    /** Ranks atoms by the shape of the rules alone. */
    private final class ShapeAdvice implements BodyOrder.Advice {
        private final Adorned caller;
        private final Set<Predicate> group;

        ShapeAdvice(Adorned caller) {
            this.caller = caller;
            this.group = groupOf.getOrDefault(caller.of(), Set.of());
        }

        @Override
        public boolean isReady(Atom atom, Binding binding) {
            boolean assumed =
                    group.contains(atom.predicate()) && program.coinductive().contains(atom.predicate());
            return assumed ? binding.isAllBound() : modes.isSafe(atom.predicate(), binding);
        }

        @Override
        public double cost(Atom atom, Binding binding, boolean joins) {
            boolean stored = atom.predicate() instanceof Stored;
            boolean recursive = group.contains(atom.predicate());
            if (joins) {
                // A recursive call comes last if it can, where a repeat needs no table.
                double freeShare =
                        binding.freePositions().length / (1.0 + atom.arguments().size());
                return (stored ? 0 : recursive ? 2 : 1) + freeShare;
            } else if (!modes.usable(atom.predicate(), binding).isAllFree()) {
                // One search from a constant beats one search for each stored row.
                return stored ? 4 : 3;
            }
            return stored || (recursive && caller.binding().isAllFree()) ? 5 : recursive ? 7 : 6;
        }
    }
}
