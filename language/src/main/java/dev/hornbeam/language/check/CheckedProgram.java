package dev.hornbeam.language.check;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A program without errors. Only the {@link Checker} makes one, so unchecked rules cannot reach an evaluator. */
public final class CheckedProgram {
    /** The names of the relations that have each trait. */
    record Traits(Set<String> builtIn, Set<String> hidden, Set<String> inline) {}

    private final Map<String, Relation> relations;
    private final Traits traits;
    private final Set<Predicate> acyclic;
    private final Set<Predicate> materialized;
    private final List<Clause> clauses;
    private final Program normalised;
    private final List<Query> queries;
    private final List<Diagnostic> warnings;
    private final boolean mayHoldNull;

    CheckedProgram(
            Map<String, Relation> relations,
            Traits traits,
            Set<Predicate> acyclic,
            Set<Predicate> materialized,
            List<Clause> clauses,
            Program normalised,
            List<Query> queries,
            List<Diagnostic> warnings,
            boolean mayHoldNull) {
        this.relations = relations;
        this.traits = traits;
        this.acyclic = acyclic;
        this.materialized = materialized;
        this.clauses = List.copyOf(clauses);
        this.normalised = normalised;
        this.queries = List.copyOf(queries);
        this.warnings = List.copyOf(warnings);
        this.mayHoldNull = mayHoldNull;
    }

    /** The relations that the sources mention. */
    public Collection<Relation> relations() {
        return relationsAndHelpers().stream()
                .filter(each -> !isHidden(each.predicate()))
                .toList();
    }

    public Collection<Relation> relationsAndHelpers() {
        return Collections.unmodifiableCollection(relations.values());
    }

    /** Whether it is a helper that the user did not write. */
    public boolean isHidden(Predicate predicate) {
        return traits.hidden().contains(predicate.userName());
    }

    /** Whether its rules would tell a user nothing of why it holds. */
    public boolean isBuiltIn(Predicate predicate) {
        return traits.builtIn().contains(predicate.userName());
    }

    /** Whether it is one of the user's predicates, and in a group that is declared acyclic. */
    public boolean isAcyclic(Predicate predicate) {
        return acyclic.contains(predicate);
    }

    /** The derived predicates that are declared kept, and that need nothing from a caller. */
    public Set<Predicate> materialized() {
        return materialized;
    }

    /** This program with tables in place of some predicates' rules. It must have all or none of the named predicates of a group. */
    public CheckedProgram withKept(Set<Predicate> kept) {
        Map<String, Relation> all = new LinkedHashMap<>(relations);
        Map<Predicate, Predicate> tables = new HashMap<>();
        for (Predicate predicate : kept) {
            String name = predicate instanceof Named ? predicate.userName() : Relation.keptTable(predicate);
            List<Column> columns = predicate instanceof Named
                    ? relation(name).columns()
                    : IntStream.range(0, predicate.arity())
                            .mapToObj(i -> new Column(Column.defaultName(i), Type.ANY, true))
                            .toList();
            all.put(
                    name,
                    new Relation(
                            new Named(name, predicate.arity()),
                            columns,
                            List.of(),
                            true,
                            Relation.keptTable(predicate),
                            false,
                            false,
                            predicate,
                            false));
            tables.put(predicate, new Stored(name, predicate.arity()));
        }
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>(normalised.definitions());
        definitions.keySet().removeAll(kept);
        definitions.replaceAll((predicate, rules) -> rules.stream()
                .map(rule -> rule.rename(called -> tables.getOrDefault(called, called)))
                .toList());
        Program rest = new Program(definitions, normalised.coinductive(), normalised.goals());
        return new CheckedProgram(all, traits, acyclic, Set.of(), clauses, rest, queries, warnings, mayHoldNull);
    }

    /** The name under which the finished rows of a predicate are read, beside its own table and its rules. */
    public static Stored tableFor(Predicate finished) {
        return new Stored(finished.userName() + "\t", finished.arity());
    }

    /** The rules that one predicate needs, with the {@link #tableFor} each of some named predicates in place of its rules. */
    public CheckedProgram withFinished(Set<Predicate> finished, Predicate root) {
        Map<String, Relation> all = new LinkedHashMap<>(relations);
        UnaryOperator<Predicate> toTable = called -> {
            if (!finished.contains(called)) {
                return called;
            }
            Stored table = tableFor(called);
            Named name = new Named(table.name(), table.arity());
            all.put(
                    table.name(),
                    new Relation(
                            name,
                            relation(called).columns(),
                            List.of(),
                            true,
                            table.name(),
                            false,
                            false,
                            null,
                            false));
            return table;
        };
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Deque<Predicate> unseen = new ArrayDeque<>(List.of(root)); !unseen.isEmpty(); ) {
            Predicate next = unseen.remove();
            if (!finished.contains(next) && !definitions.containsKey(next)) {
                definitions.put(
                        next,
                        normalised.rulesOf(next).stream()
                                .map(rule -> rule.rename(toTable))
                                .toList());
                unseen.addAll(normalised.callees(next));
            }
        }
        Program rest = new Program(definitions, normalised.coinductive(), List.of());
        return new CheckedProgram(all, traits, acyclic, Set.of(), clauses, rest, queries, warnings, mayHoldNull);
    }

    public CheckedProgram withRules(Map<Predicate, List<Rule>> definitions) {
        return new CheckedProgram(
                relations,
                traits,
                acyclic,
                materialized,
                clauses,
                new Program(definitions, normalised.coinductive(), normalised.goals()),
                queries,
                warnings,
                mayHoldNull);
    }

    /** The relations whose stored rows the rules of some predicates read. */
    public List<Relation> relationsReadBy(Collection<Predicate> readers) {
        Set<Predicate> read = new LinkedHashSet<>();
        for (Rule rule : normalised.rulesOf(readers)) {
            for (Atom atom : rule.atoms()) {
                if (atom.predicate() instanceof Stored) {
                    read.add(atom.predicate());
                }
            }
        }
        return read.stream().map(this::relation).toList();
    }

    /** Whether its author has said that it is not worth computing whole. */
    public boolean isInline(Predicate predicate) {
        return traits.inline().contains(predicate.userName());
    }

    public Relation relation(String name) {
        return requireNonNull(relations.get(name), name);
    }

    /** The relation that a named or stored predicate reads. */
    public Relation relation(Predicate predicate) {
        Relation relation = relation(predicate.userName());
        return predicate instanceof Stored stored && stored.isNumbered() ? relation.numbered() : relation;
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
