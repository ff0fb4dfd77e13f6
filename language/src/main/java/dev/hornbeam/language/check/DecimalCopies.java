package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Relations do not tell 3.0 from 3, so how a rule divides its caller's values must be known beforehand. Callers that pass decimals
 * get a copy of the rule, and so cannot change what it does for the others.
 *
 * <pre>
 * ?- half(7, A), half(7.0, B).     becomes     ?- half(7, A), half2(7.0, B).
 * </pre>
 */
final class DecimalCopies {
    /** The positions from this one on share a bit. */
    private static final int LAST_BIT = 8;

    private final List<Clause> written;
    private final Inputs inputs;
    private final Set<Predicate> copied = new HashSet<>();

    DecimalCopies(List<Clause> written, Inputs inputs) {
        this.written = List.copyOf(written);
        this.inputs = inputs;
    }

    static boolean takesDecimals(Predicate predicate, int position) {
        return (bitsOf(predicate) & bit(position)) != 0;
    }

    /** The call that suits what the atom is given. A copy that is new is added to {@code clauses}. */
    Atom redirect(Atom call, TypeInference.Scope scope, List<Clause> clauses) {
        Predicate original = call.predicate() instanceof Helper copy ? copy.of() : call.predicate();
        int bits = bitsOf(call.predicate());
        for (int i = 0; i < original.arity(); i++) {
            bits |= inputs.isNeeded(original, i) && (scope.offered(call, i) & Kinds.FRACTION) != 0 ? bit(i) : 0;
        }
        if (bits == 0) {
            return call;
        }
        Predicate copy = new Helper(original, Role.DECIMALS, bits, original.arity());
        if (copied.add(copy)) {
            written.stream()
                    .filter(clause -> clause.predicate().equals(original))
                    .forEach(clause -> clauses.add(clause.with(clause.head().on(copy), clause.branches())));
        }
        return call.on(copy);
    }

    private static int bitsOf(Predicate predicate) {
        return predicate instanceof Helper copy ? copy.index() : 0;
    }

    private static int bit(int position) {
        return 1 << Math.min(position, LAST_BIT);
    }
}
