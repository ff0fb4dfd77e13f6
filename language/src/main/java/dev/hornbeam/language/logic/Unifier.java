package dev.hornbeam.language.logic;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A most general unifier of function-free terms, built up one equation at a time. */
public final class Unifier {
    private final Map<Variable, Term> links = new HashMap<>();

    public Term resolve(Term term) {
        Term current = term;
        for (Term next = term; next != null; next = next instanceof Variable variable ? links.get(variable) : null) {
            current = next;
        }
        return current;
    }

    /** Of two variables, {@code kept} survives, unless only the other has a name that the user chose. */
    public boolean unify(Term kept, Term other) {
        Term left = resolve(kept);
        Term right = resolve(other);
        if (left.equals(right)) {
            return true;
        } else if (left instanceof Variable variable
                && (right instanceof Constant || (variable.isHidden() && !((Variable) right).isHidden()))) {
            links.put(variable, right);
        } else if (right instanceof Variable variable) {
            links.put(variable, left);
        } else {
            return false;
        }
        return true;
    }

    /** Replaces {@code call} in the caller's body by the callee's body, unless the callee's head does not match. */
    public static Optional<Rule> unfold(Rule caller, Atom call, Rule callee) {
        int offset = caller.firstUnusedCopy();
        Map<Variable, Term> apart = new HashMap<>();
        Rule fresh = callee.substitute(variable ->
                apart.computeIfAbsent(variable, old -> new Variable(old.name(), offset + apart.size())));
        Unifier unifier = new Unifier();
        for (int i = 0; i < call.arguments().size(); i++) {
            if (!unifier.unify(call.argument(i), fresh.head().argument(i))) {
                return Optional.empty();
            }
        }
        List<Literal> body = new ArrayList<>(fresh.body());
        body.addAll(caller.bodyWithout(call));
        return Optional.of(caller.withBody(body).substitute(unifier::resolve));
    }
}
