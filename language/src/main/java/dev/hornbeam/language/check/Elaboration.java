package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Rewrites clauses where their meaning depends on the kinds of their values, and infers those anew, until nothing changes. */
final class Elaboration {
    private final Signatures signatures;
    private final List<Clause> clauses;
    private final Inputs inputs;
    private final DecimalCopies copies;
    private final Midnights midnights = new Midnights();
    private TypeInference typing;

    private Elaboration(Signatures signatures, List<Clause> clauses) {
        this.signatures = signatures;
        this.clauses = clauses;
        this.inputs = new Inputs(clauses);
        if (!inputs.isEmpty()) {
            clauses.replaceAll(clause -> clause.with(
                    clause.head(),
                    clause.branches().stream()
                            .map(branch -> withRangesAsTests(
                                    RecordEquations.withCallersRecords(branch, inputs.boundBy(branch)), Set.of()))
                            .toList()));
        }
        this.copies = new DecimalCopies(clauses, inputs);
        this.typing = new TypeInference(signatures, clauses);
    }

    /** Changes the list of clauses, and returns their kinds. */
    static TypeInference run(Signatures signatures, List<Clause> clauses) {
        Elaboration elaboration = new Elaboration(signatures, clauses);
        while (elaboration.rewrite()) {
            elaboration.typing = new TypeInference(signatures, clauses);
        }
        return elaboration.typing;
    }

    private boolean rewrite() {
        boolean changed = false;
        TypeInference.Scope nothing = typing.emptyScope();
        for (int i = 0, known = clauses.size(); i < known; i++) {
            Clause clause = clauses.get(i);
            List<List<Literal>> branches = clause.branches().stream()
                    .map(branch -> rewrite(branch, typing.scope(clause.head(), branch), nothing))
                    .toList();
            changed |= !branches.equals(clause.branches());
            clauses.set(i, clause.with(clause.head(), branches));
        }
        return changed;
    }

    private List<Literal> rewrite(List<Literal> body, TypeInference.Scope scope, TypeInference.Scope outer) {
        List<Literal> redirected = new ArrayList<>();
        for (Literal literal : body) {
            redirected.add(
                    literal instanceof Atom atom
                            ? copies.redirect(atom, scope, clauses)
                            : literal instanceof Negation negation
                                    ? new Negation(rewrite(negation.body(), scope.within(negation), scope))
                                    : literal);
        }
        return midnights.align(redirected, typing, scope, outer);
    }

    private List<Literal> withRangesAsTests(List<Literal> body, Set<Variable> outer) {
        Set<Variable> bound = inputs.boundBy(body);
        bound.addAll(outer);
        List<Literal> rewritten = new ArrayList<>();
        for (Literal literal : body) {
            if (literal instanceof Atom atom
                    && atom.predicate().userName().equals(Generators.BETWEEN)
                    && signatures.of(atom.predicate()).isBuiltIn
                    && atom.argument(2).isBound(bound)) {
                rewritten.addAll(Generators.asTests(atom));
            } else {
                rewritten.add(
                        literal instanceof Negation negation
                                ? new Negation(withRangesAsTests(negation.body(), bound))
                                : literal);
            }
        }
        return rewritten;
    }
}
