package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Guesses the profiles of a program's derived predicates from those of what they read. Each is worked out when first asked for. */
final class Estimates {
    private static final int PASSES_OVER_A_RECURSION = 3;

    /** A recursion is taken to fill its columns part of the way, and to grow by at most this factor. */
    private static final double MOST_GROWTH = 100;

    private static final Profile EMPTY = Profile.ofSize(0);

    private final Program program;
    private final Function<Predicate, Profile> given;
    private final Map<Predicate, Profile> known = new HashMap<>();
    private double largestTable = -1;

    /** {@code given} answers for the predicates that the program does not define. */
    Estimates(Program program, Function<Predicate, Profile> given) {
        this.program = program;
        this.given = given;
    }

    /** For the rules as they were written. A predicate that a pass has made is taken to be like the one that it was made from. */
    static Estimates of(CheckedProgram checked, Program rules, Statistics statistics) {
        return new Estimates(
                rules,
                predicate -> predicate instanceof Stored stored ? ofRows(checked.relation(stored), statistics) : EMPTY);
    }

    private static Profile ofRows(Relation relation, Statistics statistics) {
        Profile table = relation.hasTable() ? statistics.of(relation.tableName()) : EMPTY;
        if (relation.isNumbered()) {
            return table.numbered(relation.columns().size() - 1);
        } else if (relation.facts().size() <= table.rows()) {
            return table;
        }
        double[] distinct = new double[relation.predicate().arity()];
        for (int column = 0; column < distinct.length; column++) {
            Set<Value> values = new HashSet<>();
            for (List<Value> fact : relation.facts()) {
                values.add(fact.get(column));
            }
            distinct[column] = values.size();
        }
        return Profile.of(relation.facts().size() + table.rows(), distinct);
    }

    Profile of(Predicate predicate) {
        Profile profile = known.get(predicate);
        if (profile != null) {
            return profile;
        } else if (!program.defines(predicate)) {
            profile = given.apply(predicate);
            known.put(predicate, profile);
            return profile;
        }
        // Lowest first, so that a long chain of predicates does not nest.
        for (Set<Predicate> group : Components.of(List.of(predicate), this::unknownCallees)) {
            estimate(group);
        }
        return requireNonNull(known.get(predicate));
    }

    /** The rows of the largest table that the program's rules read. */
    double largestTable() {
        if (largestTable < 0) {
            largestTable = program.rules().stream()
                    .flatMap(rule -> rule.atoms().stream())
                    .filter(atom -> atom.predicate() instanceof Stored)
                    .mapToDouble(atom -> of(atom.predicate()).rows())
                    .max()
                    .orElse(0);
        }
        return largestTable;
    }

    /** The profile of the written predicate that this one is, or was made from with the same columns. */
    Profile ofWritten(Predicate predicate) {
        Predicate written = predicate;
        while (!program.defines(written) && written instanceof Predicate.Generated generated) {
            written = generated.of();
        }
        Profile profile = of(written);
        return written.arity() == predicate.arity() ? profile : Profile.ofSize(profile.rows());
    }

    /** Atoms go first, since an assignment needs their values. */
    static Cardinality solutions(Rule rule, Function<Predicate, Profile> profiles) {
        Cardinality solutions = new Cardinality(rule, 1);
        for (boolean atoms : new boolean[] {true, false}) {
            for (Literal literal : rule.body()) {
                if (literal instanceof Atom == atoms) {
                    solutions.add(literal, profiles);
                }
            }
        }
        return solutions;
    }

    private List<Predicate> unknownCallees(Predicate predicate) {
        List<Predicate> callees = program.callees(predicate);
        callees.removeIf(known::containsKey);
        return callees;
    }

    private void estimate(Set<Predicate> group) {
        boolean recursive = program.isRecursive(group);
        group.forEach(member -> known.put(member, EMPTY));
        List<Predicate> calleesFirst = new ArrayList<>(group);
        Collections.reverse(calleesFirst);
        for (int pass = recursive ? PASSES_OVER_A_RECURSION : 1; pass > 0; pass--) {
            for (Predicate member : calleesFirst) {
                Profile guess = fromRules(member, recursive && pass == 1);
                known.put(member, recursive ? guess : ViewProfile.of(guess, program.rulesOf(member), this::of));
            }
        }
    }

    private Profile fromRules(Predicate predicate, boolean grows) {
        double rows = 0;
        double[] distinct = new double[predicate.arity()];
        Arrays.fill(distinct, 1);
        for (Rule rule : program.rulesOf(predicate)) {
            Cardinality solutions = solutions(rule, this::of);
            rows += Math.min(solutions.rows(), solutions.distinct(rule.head().arguments()));
            for (int column = 0; column < distinct.length; column++) {
                distinct[column] = Math.max(
                        distinct[column], solutions.distinct(List.of(rule.head().argument(column))));
            }
        }
        Set<Integer> aggregated = program.aggregated(predicate);
        double room = 1;
        for (int column = 0; column < distinct.length; column++) {
            room *= aggregated.contains(column) ? 1 : distinct[column];
        }
        if (grows) {
            rows = Math.max(rows, Math.min(rows * MOST_GROWTH, Math.sqrt(rows * room)));
        }
        return Profile.of(aggregated.isEmpty() ? rows : Math.min(rows, room), distinct);
    }
}
