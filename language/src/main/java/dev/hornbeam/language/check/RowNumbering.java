package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Makes count, sum and avg see each row of a table, as SQL does. They range over distinct bindings, so the row's number becomes one
 * more variable.
 *
 * <pre>
 * total(sum(V)) :- sale(_, V).    becomes    total(sum(V)) :- sale_rows(_, V, Row).
 * </pre>
 */
final class RowNumbering {
    private static final Set<Aggregate> COUNTING =
            Set.of(Aggregate.COUNT, Aggregate.SUM, Aggregate.EXACT_SUM, Aggregate.AVG);

    /** An atom, and how many like it stand before it in its branch. Alternatives that share one share its rows. */
    private record Occurrence(Atom atom, int earlier) {}

    private final Clause clause;
    private final Set<Predicate> bags;
    private final Map<Occurrence, Variable> numbers = new HashMap<>();

    /** For each set of variables, the atoms that all branches with just those variables have or exclude. */
    private final Map<Set<Variable>, Set<Atom>> common = new HashMap<>();

    private RowNumbering(Clause clause, Set<Predicate> bags) {
        this.clause = clause;
        this.bags = bags;
        for (List<Literal> branch : clause.branches()) {
            Set<Atom> own = new HashSet<>(Literal.positiveAtoms(branch));
            branch.stream()
                    .filter(literal -> literal instanceof Negation negation
                            && negation.body().size() == 1)
                    .forEach(literal -> own.addAll(Literal.positiveAtoms(((Negation) literal).body())));
            common.computeIfAbsent(clause.variablesOf(branch), unused -> own).retainAll(own);
        }
    }

    /** {@code isBag} tells the predicates that are a table and nothing else, and that may hold a row twice. */
    static void apply(List<Clause> clauses, Set<Predicate> acyclic, java.util.function.Predicate<Predicate> isBag) {
        // In an acyclic group, the plain rules of a predicate add to its totals too.
        Set<Predicate> pooled = clauses.stream()
                .filter(RowNumbering::counts)
                .map(Clause::predicate)
                .filter(acyclic::contains)
                .collect(toSet());
        clauses.replaceAll(clause -> counts(clause) || pooled.contains(clause.predicate())
                ? new RowNumbering(
                                clause,
                                clause.branches().stream()
                                        .flatMap(branch -> Literal.positiveAtoms(branch).stream())
                                        .map(Atom::predicate)
                                        .distinct()
                                        .filter(isBag)
                                        .collect(toSet()))
                        .numbered()
                : clause);
    }

    static Stored numbered(Predicate table) {
        return new Stored(table.userName(), table.arity() + 1, true);
    }

    private static boolean counts(Clause clause) {
        return !Collections.disjoint(clause.aggregates().values(), COUNTING);
    }

    private Clause numbered() {
        return clause.with(
                clause.head(), clause.branches().stream().map(this::numbered).toList());
    }

    /** Alternatives with the same variables are a union of sets, which a number that only some of them have would undo. */
    private List<Literal> numbered(List<Literal> branch) {
        Set<Atom> shared = requireNonNull(common.get(clause.variablesOf(branch)));
        Map<Atom, Integer> seen = new HashMap<>();
        List<Literal> body = new ArrayList<>();
        for (Literal literal : branch) {
            if (literal instanceof Atom atom && bags.contains(atom.predicate()) && shared.contains(atom)) {
                List<Term> arguments = new ArrayList<>(atom.arguments());
                arguments.add(numbers.computeIfAbsent(
                        new Occurrence(atom, seen.merge(atom, 1, Integer::sum) - 1),
                        unused -> new Variable("_Row", -1 - numbers.size())));
                body.add(new Atom(numbered(atom.predicate()), arguments));
            } else {
                body.add(literal);
            }
        }
        return body;
    }
}
