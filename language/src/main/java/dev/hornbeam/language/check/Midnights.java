package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A date equals the timestamp of its midnight, in a join as in a test. They are different values, so where the one meets the other
 * the date is converted.
 *
 * <pre>
 * due(D), sent(D)     becomes     due(D), sent(T), T = timestamp(D)
 * </pre>
 */
final class Midnights {
    private int variables;

    /** The body with its joins and tests converted, but not those inside its negations. {@code outer} has what encloses it. */
    List<Literal> align(
            List<Literal> body, TypeInference typing, TypeInference.Scope scope, TypeInference.Scope outer) {
        Map<Term, Integer> kinds = new HashMap<>();
        for (Atom atom : Literal.positiveAtoms(body)) {
            for (int i = 0; i < atom.arguments().size(); i++) {
                if (only(typing.column(atom.predicate(), i)) == Kinds.DATE) {
                    kinds.put(atom.argument(i), Kinds.DATE);
                }
            }
        }
        List<Literal> aligned = new ArrayList<>();
        for (Literal literal : body) {
            if (literal instanceof Atom atom) {
                List<Term> arguments = new ArrayList<>(atom.arguments());
                for (int i = 0; i < arguments.size(); i++) {
                    Term term = arguments.get(i);
                    int column = only(typing.column(atom.predicate(), i));
                    int own = only(outer.of(term)) != 0
                            ? only(outer.of(term))
                            : kinds.getOrDefault(term, assigned(term, body, scope));
                    if (column != 0 && own != 0 && own != column) {
                        arguments.set(i, new Variable("_midnight", ++variables));
                        aligned.add(test(Comparison.EQUAL, term, own, arguments.get(i), column));
                    }
                }
                aligned.add(new Atom(atom.predicate(), arguments));
            } else if (literal instanceof Condition test
                    && (test.comparison() == Comparison.EQUAL || test.comparison() == Comparison.NOT_EQUAL)) {
                aligned.add(test(
                        test.comparison(),
                        test.left(),
                        only(scope.of(test.left())),
                        test.right(),
                        only(scope.of(test.right()))));
            } else {
                aligned.add(literal);
            }
        }
        return aligned;
    }

    private static int assigned(Term term, List<Literal> body, TypeInference.Scope scope) {
        return body.stream()
                .mapToInt(literal -> literal instanceof Assignment assignment
                                && assignment.target().equals(term)
                        ? only(scope.of(assignment.value()))
                        : 0)
                .max()
                .orElse(0);
    }

    private static Condition test(
            Comparison comparison, Expression left, int leftKind, Expression right, int rightKind) {
        boolean differ = (leftKind | rightKind) == (Kinds.DATE | Kinds.TIMESTAMP);
        return new Condition(
                comparison,
                differ && leftKind == Kinds.DATE ? new Call(Builtin.TIMESTAMP, List.of(left)) : left,
                differ && rightKind == Kinds.DATE ? new Call(Builtin.TIMESTAMP, List.of(right)) : right);
    }

    /** The kind, if it is only dates or only timestamps, and else none. */
    private static int only(int kinds) {
        int values = Kinds.values(kinds);
        return values == Kinds.DATE || values == Kinds.TIMESTAMP ? values : 0;
    }
}
