package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.logic.Unifier;
import dev.hornbeam.language.value.Comparison;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Turns one conjunction into a rule in which null is an ordinary constant. Equalities become substitutions, a variable
 * that joins and may be null gets a test, and a negation of anything but a simple atom gets a predicate of its own.
 *
 * <pre>
 * peer(A, B) :- emp(A, M), emp(B, N), M = N.    becomes    peer(A, B) :- emp(A, M), emp(B, M), M is not null.
 * </pre>
 */
final class BodyNormaliser {
    private final Normaliser program;
    private final Clause clause;
    private final TypeInference.Scope kinds;
    private final Set<Variable> scope;
    private final Set<Variable> joined = new LinkedHashSet<>();
    private final Unifier unifier = new Unifier();
    private final List<Literal> body = new ArrayList<>();
    private boolean satisfiable = true;

    private BodyNormaliser(Normaliser program, Clause clause, TypeInference.Scope kinds, Set<Variable> scope) {
        this.program = program;
        this.clause = clause;
        this.kinds = kinds;
        this.scope = scope;
    }

    /** Empty if the branch can never hold. */
    static Optional<Rule> rule(Normaliser program, Clause clause, Atom head, List<Literal> branch) {
        TypeInference.Scope kinds = program.typing().scope(clause.head(), branch);
        return new BodyNormaliser(program, clause, kinds, Clause.scope(head.variables(), branch))
                .finish(head, Set.of(), branch);
    }

    private Optional<Rule> finish(Atom head, Set<Variable> outer, List<Literal> branch) {
        Set<Variable> matched = new HashSet<>(outer);
        for (Atom atom : Literal.positiveAtoms(branch)) {
            for (Term argument : atom.arguments()) {
                if (argument instanceof Variable variable
                        && !matched.add(variable)
                        && mayBeNull(variable)
                        && !clause.nullIsConstant()) {
                    joined.add(variable);
                }
            }
        }
        branch.forEach(this::add);
        joined.forEach(variable -> body.add(Condition.notNull(variable)));
        Rule rule = new Rule(canonical(head), body, clause.origin()).substitute(unifier::resolve);
        return satisfiable
                ? Optional.of(rule.withBody(rule.body().stream().distinct().toList()))
                : Optional.empty();
    }

    private void add(Literal literal) {
        if (literal instanceof Atom atom) {
            body.add(canonical(atom).on(program.resolve(atom.predicate())));
        } else if (literal instanceof Assignment assignment) {
            identify(assignment.target(), assignment.value());
        } else if (literal instanceof Negation negation) {
            body.add(new Negation(negated(negation)));
        } else if (literal instanceof Condition test
                && test.comparison() == Comparison.EQUAL
                && test.left() instanceof Term left) {
            equate(left, test.right());
        } else if (literal instanceof Condition test
                && test.comparison() == Comparison.EQUAL
                && test.right() instanceof Term right) {
            equate(right, test.left());
        } else {
            body.add(literal);
        }
    }

    private void equate(Term term, Expression other) {
        identify(term, other);
        if (mayBeNull(term) && mayBeNull(other)) {
            body.add(Condition.notNull(term));
        }
    }

    private void identify(Term term, Expression other) {
        if (other instanceof Term otherTerm) {
            satisfiable &= unifier.unify(canonical(term), canonical(otherTerm));
        } else {
            body.add(new Assignment(canonical(term), other));
        }
    }

    private Literal negated(Negation negation) {
        boolean single = negation.body().size() == 1;
        if (single && negation.negated() instanceof Condition test) {
            return test;
        }
        // In a lone atom, a variable with a name is meant to be bound outside, and it is an error if it is not.
        boolean loneAtom = single && negation.negated() instanceof Atom;
        Set<Variable> shared = negation.variables();
        shared.removeIf(variable -> !scope.contains(variable) && (!loneAtom || variable.isHidden()));
        if (loneAtom && negation.negated() instanceof Atom atom && isPlainLookUp(atom, shared)) {
            return canonical(atom)
                    .on(program.resolve(atom.predicate()))
                    .substitute(variable -> shared.contains(variable) ? variable : Term.Wildcard.ANY);
        }
        Atom helper = new Atom(
                program.helper(clause.predicate(), Predicate.Role.NEGATED, shared.size()), List.copyOf(shared));
        new BodyNormaliser(program, clause, kinds.within(negation), Clause.scope(shared, negation.body()))
                .finish(helper, shared, negation.body())
                .ifPresent(program.rulesOf(helper.predicate())::add);
        return helper;
    }

    /** Whether no null can meet a null in the atom, and none of its own variables stands twice. */
    private boolean isPlainLookUp(Atom atom, Set<Variable> shared) {
        for (int i = 0; i < atom.arguments().size(); i++) {
            if (atom.argument(i) instanceof Variable variable) {
                boolean nullsMeet = mayBeNull(variable)
                        && !joined.contains(variable)
                        && !clause.nullIsConstant()
                        && Kinds.nullable(program.typing().column(atom.predicate(), i));
                if (shared.contains(variable) ? nullsMeet : atom.arguments().indexOf(variable) != i) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean mayBeNull(Expression expression) {
        return Kinds.nullable(kinds.of(expression));
    }

    private static Atom canonical(Atom atom) {
        return new Atom(
                atom.predicate(),
                atom.arguments().stream().map(BodyNormaliser::canonical).toList());
    }

    private static Term canonical(Term term) {
        return term instanceof Constant constant ? new Constant(constant.value().canonical()) : term;
    }
}
