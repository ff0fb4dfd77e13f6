package dev.hornbeam.engine.proof;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A program's clauses by their heads, and the truth about its relations. */
final class Model {
    private final CheckedProgram program;
    private final Lookups lookups;
    final Modes modes;
    private final Map<Predicate, List<Clause>> clauses;

    private final Map<Predicate, Boolean> searchable = new HashMap<>();
    private final Map<Predicate, Set<Predicate>> groups = new HashMap<>();

    /** The predicates whose groups have no aggregate and no coinduction. */
    private final Set<Predicate> inductive = new HashSet<>();

    Model(CheckedProgram program, Lookups lookups) {
        this.program = program;
        this.lookups = lookups;

        this.modes = new Modes(program.normalised(), null);
        this.clauses = program.clauses().stream().collect(Collectors.groupingBy(Clause::predicate));
        for (Set<Predicate> group : Components.of(clauses.keySet(), program.normalised()::callees)) {
            group.forEach(member -> groups.put(member, group));
            if (group.stream()
                    .noneMatch(member -> isCoinductive(member)
                            || program.isAcyclic(member)
                            || clausesOf(member).stream()
                                    .anyMatch(clause -> !clause.aggregates().isEmpty()))) {
                inductive.addAll(group);
            }
        }
    }

    List<Clause> clausesOf(Predicate predicate) {
        return clauses.getOrDefault(predicate, List.of());
    }

    List<Clause> poolOf(Predicate predicate) {
        return Clause.pool(clausesOf(predicate), hasRows(predicate), program.isAcyclic(predicate));
    }

    @Nullable
    Gate gateOf(Predicate predicate) {
        return Program.gateIn(program.normalised().callees(predicate).stream()
                        .filter(callee -> callee instanceof Predicate.Gated gated
                                && gated.of().equals(predicate))
                        .toList())
                .orElse(null);
    }

    boolean isDerived(Predicate predicate) {
        return clauses.containsKey(predicate);
    }

    /** Its rules are none of the user's, so an explanation does not go into them. */
    boolean isBuiltIn(Predicate predicate) {
        return program.isBuiltIn(predicate);
    }

    boolean hasRows(Predicate predicate) {
        return (predicate instanceof Named || predicate.hasRole(Predicate.Role.DECIMALS))
                && program.relation(predicate.userName()).hasRows();
    }

    boolean isRow(Fact fact) {
        return !isDerived(fact.predicate())
                || (hasRows(fact.predicate())
                        && !rows(stored(fact.predicate()), new ArrayList<>(fact.values()), 1)
                                .isEmpty());
    }

    /** Whether a proof of the one may assume the other. */
    boolean mayAssume(Predicate conclusion, Predicate premise) {
        return isCoinductive(conclusion)
                && groups.getOrDefault(conclusion, Set.of()).contains(premise);
    }

    private boolean isCoinductive(Predicate predicate) {
        return program.normalised().coinductive().contains(predicate);
    }

    boolean canAsk(Predicate predicate, Binding binding) {
        return !isDerived(predicate) || modes.isSafe(predicate, binding);
    }

    List<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern, int limit) {
        return lookups.rows(isDerived(predicate) ? predicate : stored(predicate), pattern, limit);
    }

    /** The atoms of a clause's body that call its own group, unless that aggregates or is coinductive. */
    Set<Atom> recursiveAtoms(Clause clause, List<Literal> body) {
        Set<Atom> calls = new HashSet<>(Literal.positiveAtoms(body));
        calls.removeIf(
                atom -> !groups.getOrDefault(clause.predicate(), Set.of()).contains(atom.predicate())
                        || !inductive.contains(atom.predicate()));
        return calls;
    }

    /** Rules that compute might fail, or never end, on values that nobody asked about. */
    boolean maySearchFreely(Predicate predicate) {
        Program rules = program.normalised();
        return searchable.computeIfAbsent(
                predicate,
                unused -> predicate.arity() > 1
                        && modes.isSelfSufficient(predicate)
                        && Components.of(List.of(predicate), rules::callees).stream()
                                .allMatch(rules::isPlain));
    }

    static Predicate stored(Predicate predicate) {
        return predicate instanceof Stored ? predicate : new Stored(predicate.userName(), predicate.arity());
    }
}
