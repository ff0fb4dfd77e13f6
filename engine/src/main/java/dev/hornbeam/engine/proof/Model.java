package dev.hornbeam.engine.proof;

import dev.hornbeam.engine.Lookups;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Clause;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A program's clauses by their heads, and the truth about its relations. */
final class Model {
    private final CheckedProgram program;
    private final Lookups lookups;
    private final Modes modes;
    private final Map<Predicate, List<Clause>> clauses;
    private final Map<Predicate, Set<Predicate>> coinductiveGroups = new HashMap<>();

    private final Map<Predicate, Boolean> searchable = new HashMap<>();
    private final RowsByPrefix byPrefix;

    Model(CheckedProgram program, Facts facts, Budget budget) {
        this.program = program;
        this.lookups = new Lookups(program, facts, budget);
        this.byPrefix = new RowsByPrefix(lookups, budget);
        this.modes = new Modes(program.normalised(), null);
        this.clauses = program.clauses().stream().collect(Collectors.groupingBy(Clause::predicate));
        Set<Predicate> coinductive = program.normalised().coinductive();
        for (Set<Predicate> group : Components.of(coinductive, program.normalised()::callees)) {
            group.stream().filter(coinductive::contains).forEach(member -> coinductiveGroups.put(member, group));
        }
    }

    List<Clause> clausesOf(Predicate predicate) {
        return clauses.getOrDefault(predicate, List.of());
    }

    boolean isDerived(Predicate predicate) {
        return clauses.containsKey(predicate);
    }

    boolean hasRows(Predicate predicate) {
        return predicate instanceof Named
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
        return coinductiveGroups.getOrDefault(conclusion, Set.of()).contains(premise);
    }

    boolean canAsk(Predicate predicate, Binding binding) {
        return !isDerived(predicate) || modes.isSafe(predicate, binding);
    }

    boolean mayFail(Predicate predicate) {
        return modes.mayFail(predicate);
    }

    List<List<Value>> rows(Predicate predicate, List<@Nullable Value> pattern, int limit) {
        List<Value> given = pattern.stream().filter(Objects::nonNull).toList();
        if (given.size() == pattern.size() && searchable.computeIfAbsent(predicate, this::sharesSearches)) {
            return byPrefix.holds(predicate, given) ? List.of(given) : List.of();
        }
        return lookups.rows(isDerived(predicate) ? predicate : stored(predicate), pattern, limit);
    }

    /** Only a doubly recursive rule gains by it. Rules that compute might fail, or never end, on values that nobody asked about. */
    private boolean sharesSearches(Predicate predicate) {
        if (!isDerived(predicate) || predicate.arity() < 2 || !modes.isSelfSufficient(predicate)) {
            return false;
        }
        Program rules = program.normalised();
        List<Set<Predicate>> groups = Components.of(List.of(predicate), rules::callees);
        Set<Predicate> own = groups.get(groups.size() - 1);
        return groups.stream().allMatch(rules::isPlain)
                && rules.rulesOf(own).stream()
                        .anyMatch(rule -> rule.atoms().stream()
                                        .filter(atom -> own.contains(atom.predicate()))
                                        .count()
                                > 1);
    }

    static Predicate stored(Predicate predicate) {
        return new Stored(predicate.userName(), predicate.arity());
    }
}
