package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A program without errors. Only the {@link Checker} makes one, so unchecked rules cannot reach an evaluator. */
public final class CheckedProgram {
    private final Map<String, Relation> relations;
    private final Set<String> builtIn;
    private final Set<Predicate> acyclic;
    private final List<Clause> clauses;
    private final Program normalised;
    private final List<Query> queries;
    private final List<Diagnostic> warnings;
    private final boolean mayHoldNull;

    CheckedProgram(
            Map<String, Relation> relations,
            Set<String> builtIn,
            Set<Predicate> acyclic,
            List<Clause> clauses,
            Program normalised,
            List<Query> queries,
            List<Diagnostic> warnings,
            boolean mayHoldNull) {
        this.relations = Collections.unmodifiableMap(relations);
        this.builtIn = builtIn;
        this.acyclic = acyclic;
        this.clauses = List.copyOf(clauses);
        this.normalised = normalised;
        this.queries = List.copyOf(queries);
        this.warnings = List.copyOf(warnings);
        this.mayHoldNull = mayHoldNull;
    }

    /** The relations that the sources mention. */
    public Collection<Relation> relations() {
        return builtIn.isEmpty()
                ? relations.values()
                : relations.values().stream()
                        .filter(each -> !builtIn.contains(each.predicate().userName()))
                        .toList();
    }

    /** Whether it is one of the user's predicates, and in a group that is declared acyclic. */
    public boolean isAcyclic(Predicate predicate) {
        return acyclic.contains(predicate);
    }

    public Relation relation(String name) {
        return requireNonNull(relations.get(name), name);
    }

    /** The rules and queries as the user meant them. */
    public List<Clause> clauses() {
        return clauses;
    }

    /** The same as Horn rules, with the queries as goals. */
    public Program normalised() {
        return normalised;
    }

    public List<Query> queries() {
        return queries;
    }

    public List<Diagnostic> warnings() {
        return warnings;
    }

    public boolean mayHoldNull() {
        return mayHoldNull;
    }
}
