package dev.hornbeam.language.order;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says which bindings a predicate can be called with: those under which some order of each rule's body gives every
 * variable a value. A call is taken to be safe until one of its rules is shown not to be.
 */
public final class Modes {
    /** A variable that nothing binds, and the rule that it stands in. */
    public record Unbound(Rule rule, Variable variable) {}

    private static final int MAX_CALLS = 200_000;

    private final Program program;
    private final @Nullable Modes outer;
    private final Map<Adorned, Set<Adorned>> callers = new HashMap<>();
    private final Map<Adorned, Unbound> unsafe = new HashMap<>();
    private final Set<Adorned> unchecked = new LinkedHashSet<>();
    private @Nullable Set<Predicate> computing;

    /** {@code outer} answers for the derived predicates that {@code program} calls but does not define. */
    public Modes(Program program, @Nullable Modes outer) {
        this.program = program;
        this.outer = outer;
    }

    /** The part of a binding that can be passed in: an aggregate is worked out first, and compared afterwards. */
    public Binding usable(Predicate predicate, Binding binding) {
        if (predicate.gate() != null) {
            return Binding.allFree(predicate.arity());
        } else if (program.defines(predicate)) {
            return binding.without(program.aggregated(predicate));
        }
        return outer == null ? binding : outer.usable(predicate, binding);
    }

    /** Whether the predicate needs no value from its caller. */
    public synchronized boolean isSelfSufficient(Predicate predicate) {
        return fault(predicate, Binding.allFree(predicate.arity())) == null;
    }

    public synchronized boolean isSafe(Predicate predicate, Binding binding) {
        return isSelfSufficient(predicate) || fault(predicate, binding) == null;
    }

    /** Whether the predicate computes with its caller's values, so that a call can raise an error. */
    public synchronized boolean mayFail(Predicate predicate) {
        if (!program.defines(predicate)) {
            return outer != null && outer.mayFail(predicate);
        }
        return !isSelfSufficient(predicate) && computing().contains(predicate);
    }

    /** Why the call is unsafe, or null if it is safe. */
    public synchronized @Nullable Unbound fault(Predicate predicate, Binding binding) {
        if (!program.defines(predicate)) {
            return outer == null ? null : outer.fault(predicate, binding);
        }
        Adorned call = new Adorned(predicate, usable(predicate, binding));
        register(call);
        while (!unchecked.isEmpty()) {
            Adorned next = unchecked.iterator().next();
            unchecked.remove(next);
            check(next);
        }
        return unsafe.get(call);
    }

    /** Why a rule is unsafe under a binding of its head, or null if it is safe. */
    public synchronized @Nullable Unbound fault(Rule rule, Binding binding) {
        return fault(
                rule,
                binding,
                (atom, given) -> isSelfSufficient(atom.predicate()) ? null : fault(atom.predicate(), given));
    }

    private static @Nullable Unbound fault(Rule rule, Binding binding, CallFault ofCall) {
        Set<Variable> bound = binding.boundVariables(rule.head());
        List<Literal> waiting = new ArrayList<>(rule.body());
        for (int before = -1; before != waiting.size(); ) {
            before = waiting.size();
            for (Iterator<Literal> each = waiting.iterator(); each.hasNext(); ) {
                Literal literal = each.next();
                Atom call = BodyOrder.callIn(literal);
                if (bound.containsAll(BodyOrder.inputs(literal))
                        && (call == null || ofCall.of(call, Binding.of(call, bound)) == null)) {
                    literal.addVariables(bound);
                    each.remove();
                }
            }
        }
        for (Literal literal : waiting) {
            Atom call = BodyOrder.callIn(literal);
            if (call != null && bound.containsAll(BodyOrder.inputs(literal))) {
                return ofCall.of(call, Binding.of(call, bound));
            }
        }
        List<Variable> needed = new ArrayList<>();
        waiting.forEach(literal -> needed.addAll(BodyOrder.inputs(literal)));
        // The cause is more likely a variable that nothing assigns than one that waits for it.
        needed.sort(Comparator.comparing(variable -> isAssigned(variable, waiting)));
        rule.head().addVariables(needed);
        needed.removeAll(bound);
        return needed.isEmpty() ? null : new Unbound(rule, needed.get(0));
    }

    private static boolean isAssigned(Variable variable, List<Literal> literals) {
        return literals.stream()
                .anyMatch(literal -> literal instanceof Assignment assignment
                        && assignment.target().equals(variable));
    }

    private Set<Adorned> register(Adorned call) {
        return callers.computeIfAbsent(call, unused -> {
            if (callers.size() > MAX_CALLS) {
                throw tooManyCalls(call.of());
            }
            unchecked.add(call);
            return new LinkedHashSet<>();
        });
    }

    public static LimitException tooManyCalls(Predicate predicate) {
        return new LimitException(
                Code.INPUT_LIMIT,
                null,
                predicate.userName() + " is called with more patterns of bound arguments than the limit of "
                        + MAX_CALLS,
                "bind every variable of its rules in their bodies");
    }

    private void check(Adorned call) {
        for (Rule rule : unsafe.containsKey(call) ? List.<Rule>of() : program.rulesOf(call.of())) {
            Unbound found = fault(rule, call.binding(), (atom, binding) -> knownFault(call, atom.predicate(), binding));
            if (found != null) {
                unsafe.put(call, found);
                unchecked.addAll(register(call));
                return;
            }
        }
    }

    private @Nullable Unbound knownFault(Adorned caller, Predicate callee, Binding binding) {
        if (!program.defines(callee)) {
            return outer == null || outer.isSelfSufficient(callee) ? null : outer.fault(callee, binding);
        }
        // Asking first whether it needs anything at all keeps the number of patterns down.
        Adorned unaided = new Adorned(callee, Binding.allFree(callee.arity()));
        Adorned call = unsafe.containsKey(unaided) ? new Adorned(callee, usable(callee, binding)) : unaided;
        register(call).add(caller);
        return unsafe.get(call);
    }

    private Set<Predicate> computing() {
        if (computing == null) {
            Set<Predicate> found = new HashSet<>();
            for (Set<Predicate> group : Components.of(program.definitions().keySet(), program::callees)) {
                if (program.rulesOf(group).stream().anyMatch(rule -> computes(rule, found))) {
                    found.addAll(group);
                }
            }
            computing = found;
        }
        return computing;
    }

    private boolean computes(Rule rule, Set<Predicate> known) {
        return rule.computes()
                || rule.atoms().stream()
                        .map(Atom::predicate)
                        .anyMatch(callee -> program.defines(callee) ? known.contains(callee) : mayFail(callee));
    }

    private interface CallFault {
        @Nullable
        Unbound of(Atom call, Binding binding);
    }
}
