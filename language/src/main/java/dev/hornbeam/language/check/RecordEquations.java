package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.RecordParts;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Builtin;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * An equation with a record either builds it or takes it apart. It is given both forms unless one of them can never run, so that a
 * join may start from either side.
 *
 * <pre>
 * p(R), R = [A, _]    becomes    p(R), 2 = record_size(R), A = record_field(R, 1, 2)
 * </pre>
 */
final class RecordEquations {
    private RecordEquations() {}

    /** {@code outer} are bound before the body runs. */
    static List<Literal> orient(List<Literal> body, Set<Variable> outer, Set<Variable> scope) {
        if (body.stream().noneMatch(RecordEquations::isOne)) {
            return body;
        }
        List<Variable> occurrences = new ArrayList<>(scope);
        body.forEach(literal -> literal.addVariables(occurrences));
        List<Literal> oriented = new ArrayList<>();
        for (Literal literal : body) {
            if (!isOne(literal)) {
                oriented.add(literal);
                continue;
            }
            Term whole = (Term) ((Condition) literal).left();
            Call pattern = (Call) ((Condition) literal).right();
            Set<Variable> known = boundWithout(literal, body, outer);
            boolean knowsFields = known.containsAll(pattern.variables());
            boolean hasUnused =
                    pattern.variables().stream().anyMatch(field -> Collections.frequency(occurrences, field) == 1);
            if (knowsFields || (!whole.isBound(known) && !hasUnused)) {
                oriented.add(new Assignment(whole, pattern));
            }
            if (whole.isBound(known) || !knowsFields) {
                RecordParts.of(new Assignment(whole, pattern)).stream()
                        .filter(part -> !(part.target() instanceof Variable field
                                && field.isHidden()
                                && Collections.frequency(occurrences, field) == 1))
                        .forEach(oriented::add);
            }
        }
        return oriented;
    }

    /** An atom that needs values from its caller binds fewer fields than it seemed to, so the record may have to give them. */
    static List<Literal> withCallersRecords(List<Literal> body, Set<Variable> bound) {
        List<Literal> more = new ArrayList<>(body);
        for (Literal literal : body) {
            if (literal instanceof Assignment built
                    && built.value() instanceof Call pattern
                    && pattern.operation() == Builtin.RECORD
                    && pattern.arguments().stream().allMatch(Term.class::isInstance)
                    && !bound.containsAll(pattern.variables())) {
                more.addAll(RecordParts.of(built));
            }
        }
        return more.size() == body.size() ? body : more.stream().distinct().toList();
    }

    private static boolean isOne(Literal literal) {
        return literal instanceof Condition test
                && test.comparison() == Comparison.EQUAL
                && test.left() instanceof Term
                && test.right() instanceof Call call
                && call.operation() == Builtin.RECORD;
    }

    private static Set<Variable> boundWithout(Literal left, List<Literal> body, Set<Variable> outer) {
        Set<Variable> bound = new HashSet<>(outer);
        Literal.positiveAtoms(body).forEach(atom -> atom.addVariables(bound));
        for (int before = -1; before != bound.size(); ) {
            before = bound.size();
            for (Literal literal : body) {
                if (!literal.equals(left)
                        && literal instanceof Condition test
                        && test.comparison() == Comparison.EQUAL) {
                    if (bound.containsAll(test.right().variables()) && test.left() instanceof Term) {
                        test.left().addVariables(bound);
                    } else if (bound.containsAll(test.left().variables())
                            && (test.right() instanceof Term || isOne(test))) {
                        test.right().addVariables(bound);
                    }
                    if (isOne(test) && bound.containsAll(test.left().variables())) {
                        test.right().addVariables(bound);
                    }
                }
            }
        }
        return bound;
    }
}
