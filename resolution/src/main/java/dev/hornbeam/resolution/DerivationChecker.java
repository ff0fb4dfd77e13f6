package dev.hornbeam.resolution;

import dev.hornbeam.resolution.SldDerivation.State;
import dev.hornbeam.resolution.SldDerivation.Term;
import dev.hornbeam.resolution.SldDerivation.Transition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Validates an SLD derivation by the conditions H1 to H5 and Definition 3.8 of Jaume's formalisation. It has its own terms,
 * substitutions and unification, and shares no code with the provers.
 */
public final class DerivationChecker {
    private DerivationChecker() {}

    /** The first condition that fails, or nothing if the derivation is valid. */
    public static Optional<String> fault(SldDerivation derivation) {
        State state = new State(Map.of(), derivation.goal());
        Set<String> used = variables(derivation.goal());
        for (Transition step : derivation.transitions()) {
            String fault = faultOf(step);
            if (fault != null) {
                return Optional.of(fault);
            } else if (!step.from().equals(state)) {
                return Optional.of("Definition 3.8: a step does not start where the last one ended");
            } else if (!Collections.disjoint(used, step.renaming().values())) {
                return Optional.of("Definition 3.8: a renaming reuses a variable of the goal or of an earlier clause");
            }
            used.addAll(step.renaming().values());
            state = step.to();
        }
        return Optional.empty();
    }

    private static @Nullable String faultOf(Transition step) {
        List<Term> request = step.from().request();
        Map<String, Term> before = step.from().substitution();
        Set<String> range = Set.copyOf(step.renaming().values());
        if (range.size() != step.renaming().size()
                || !Collections.disjoint(range, step.renaming().keySet())) {
            return "H1: the renaming is not injective and idempotent";
        } else if (!step.renaming().keySet().equals(variables(step.clause()))) {
            return "H2: the renaming does not rename just the clause's variables";
        } else if (!Collections.disjoint(range, before.keySet())) {
            return "H3: a new variable is in the domain of the substitution so far";
        } else if (!Collections.disjoint(range, variables(request))) {
            return "H4: the renamed clause shares a variable with the request";
        } else if (!apply(before, request).equals(request)) {
            return "H5: the substitution so far changes the request";
        }
        return step.position() >= 0 && step.position() < request.size() && isResolvent(step)
                ? null
                : "Definition 3.4: the new state is not the resolvent under a most general unifier";
    }

    private static boolean isResolvent(Transition step) {
        Map<String, Term> renaming = new HashMap<>();
        step.renaming().forEach((old, fresh) -> renaming.put(old, new Term(fresh, true, List.of())));
        List<Term> clause = apply(renaming, step.clause());
        List<Term> request = new ArrayList<>(step.from().request());
        Term selected = request.remove(step.position());
        request.addAll(step.position(), clause.subList(1, clause.size()));
        Map<String, Term> unifier = step.unifier();
        Map<String, Term> general = new HashMap<>();
        // A unifier is most general if some other most general one absorbs it.
        return apply(unifier, selected).equals(apply(unifier, clause.get(0)))
                && unify(selected, clause.get(0), general)
                && compose(unifier, general).equals(general)
                && step.to().equals(new State(compose(step.from().substitution(), unifier), apply(unifier, request)));
    }

    private static boolean unify(Term one, Term other, Map<String, Term> unifier) {
        Term left = apply(unifier, one);
        Term right = apply(unifier, other);
        if (left.equals(right)) {
            return true;
        } else if (left.isVariable() || right.isVariable()) {
            Term variable = left.isVariable() ? left : right;
            Term value = left.isVariable() ? right : left;
            unifier.putAll(compose(unifier, Map.of(variable.name(), value)));
            return !variables(List.of(value)).contains(variable.name());
        }
        return left.name().equals(right.name())
                && left.arguments().size() == right.arguments().size()
                && IntStream.range(0, left.arguments().size())
                        .allMatch(i ->
                                unify(left.arguments().get(i), right.arguments().get(i), unifier));
    }

    private static Map<String, Term> compose(Map<String, Term> first, Map<String, Term> second) {
        Map<String, Term> both = new HashMap<>(second);
        first.forEach((variable, value) -> both.put(variable, apply(second, value)));
        both.entrySet()
                .removeIf(entry ->
                        entry.getValue().isVariable() && entry.getValue().name().equals(entry.getKey()));
        return both;
    }

    static List<Term> apply(Map<String, Term> substitution, List<Term> terms) {
        List<Term> applied = new ArrayList<>();
        for (Term term : terms) {
            applied.add(apply(substitution, term));
        }
        return applied;
    }

    private static Term apply(Map<String, Term> substitution, Term term) {
        return term.isVariable()
                ? substitution.getOrDefault(term.name(), term)
                : new Term(term.name(), false, apply(substitution, term.arguments()));
    }

    private static Set<String> variables(List<Term> terms) {
        Set<String> names = new HashSet<>();
        for (Term term : terms) {
            names.addAll(term.isVariable() ? Set.of(term.name()) : variables(term.arguments()));
        }
        return names;
    }
}
