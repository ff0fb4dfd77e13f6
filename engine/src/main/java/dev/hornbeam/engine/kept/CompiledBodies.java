package dev.hornbeam.engine.kept;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The rules beneath some kept relations, made ready for one dictionary. One thread uses it at a time. */
final class CompiledBodies {
    final KeptProgram program;
    final Coding coding;
    /**
     * Derivation orders, for the groups whose searches for a proof visited too many facts. Any thread may use this and the
     * next field.
     */
    final Map<List<Predicate>, DerivationOrder> orders = new ConcurrentHashMap<>();

    final Set<List<Predicate>> wantingOrder = ConcurrentHashMap.newKeySet();

    private final Map<Predicate, List<Body>> bodies = new HashMap<>();
    private final Map<Predicate, Table> facts = new HashMap<>();

    CompiledBodies(KeptProgram program, Coding coding) {
        this.program = program;
        this.coding = coding;
    }

    /** Those with the fewest recursive atoms come first, since they lead to the shortest proofs. */
    List<Body> of(Predicate predicate) {
        return bodies.computeIfAbsent(
                predicate,
                unused -> program.rules.rulesOf(predicate).stream()
                        .sorted(Comparator.comparing(rule -> program.recursiveAtoms(rule).length))
                        .map(rule -> new Body(rule, wanted(rule), program.modes, coding))
                        .toList());
    }

    /** An aggregate tells its bindings apart by all of their variables, and a proof needs the facts that it rests on. */
    private Set<Variable> wanted(Rule rule) {
        if (rule.isTotal()) {
            return Set.copyOf(rule.occurrences());
        }
        Set<Variable> wanted = new HashSet<>();
        Arrays.stream(program.recursiveAtoms(rule))
                .forEach(position -> rule.body().get(position).addVariables(wanted));
        return wanted;
    }

    /** The rows that the program itself states. */
    Table factsOf(Relation relation) {
        return facts.computeIfAbsent(relation.stored(), unused -> {
            TableBuilder rows = new TableBuilder(relation.predicate().arity(), Memory.UNCOUNTED);
            relation.facts().forEach(fact -> rows.add(fact, coding));
            return rows.build();
        });
    }
}
