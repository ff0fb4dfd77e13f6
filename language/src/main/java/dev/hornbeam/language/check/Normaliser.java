package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Origin;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Constant;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.value.Aggregate;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Pass 1: turns clauses into Horn rules. A predicate's rows are split from its rules, each branch becomes a rule, and
 * each aggregate gets a predicate to range over. {@link BodyNormaliser} does the bodies.
 *
 * <pre>
 * same(a, b).                        same(X, Y) :- same_rows(X, Y).
 * same(X, Y) :- same(Y, X).          same(X, Y) :- same(Y, X).
 * exits(X, count(Y)) :- e(X, Y, _).  exits(X, count(Y)) :- exits_bindings(X, Y, _).
 *                                    exits_bindings(X, Y, V) :- e(X, Y, V).
 * </pre>
 */
final class Normaliser {
    /** In an aggregate's bindings, it numbers the sets of variables that the alternatives have, if there are several. */
    static final Variable ALTERNATIVE = new Variable("_Alternative", -1);

    private final Map<Predicate, List<Clause>> clauses;
    private final TypeInference typing;
    private final Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
    private int helpers;

    private Normaliser(Map<Predicate, List<Clause>> clauses, TypeInference typing) {
        this.clauses = clauses;
        this.typing = typing;
    }

    static Program normalise(
            Map<Predicate, List<Clause>> clauses,
            Signatures signatures,
            Set<Predicate> acyclic,
            TypeInference typing,
            List<Adorned> goals,
            Findings findings) {
        Normaliser normaliser = new Normaliser(clauses, typing);
        clauses.forEach((predicate, own) -> findings.attempt(() -> {
            boolean hasRows = !(predicate instanceof Predicate.Answer)
                    && (signatures.of(predicate).table != null
                            || !signatures.of(predicate).facts.isEmpty());
            List<Clause> pool = Clause.pool(own, hasRows, acyclic.contains(predicate));
            if (pool.isEmpty()) {
                normaliser.define(predicate, own, hasRows);
            } else {
                normaliser.rulesOf(predicate);
                Pools.define(
                        normaliser, predicate, pool, acyclic.contains(predicate) ? Role.CONTRIBUTIONS : Role.BINDINGS);
            }
        }));
        signatures.all().forEach(normaliser::addGate);
        Program program = new Program(normaliser.definitions, Set.copyOf(signatures.coinductive()), goals);
        Components.of(program.definitions().keySet(), program::callees).stream()
                .filter(group -> !program.needsSettling(group))
                .forEach(normaliser::separateDrafts);
        return program;
    }

    TypeInference typing() {
        return typing;
    }

    /** The predicate that a call reads: a relation without rules is its rows. */
    Predicate resolve(Predicate predicate) {
        return predicate instanceof Named named && !clauses.containsKey(named)
                ? new Stored(named.name(), named.arity())
                : predicate;
    }

    Helper helper(Predicate owner, Role role, int arity) {
        Helper helper = new Helper(owner, role, helpers++, arity);
        rulesOf(helper);
        return helper;
    }

    List<Rule> rulesOf(Predicate predicate) {
        return definitions.computeIfAbsent(predicate, unused -> new ArrayList<>());
    }

    private void define(Predicate predicate, List<Clause> own, boolean hasRows) {
        List<Rule> rules = rulesOf(predicate);
        Origin origin = own.get(0).origin();
        List<Rule> plain = new ArrayList<>();
        if (hasRows) {
            plain.add(copy(predicate, new Stored(predicate.userName(), predicate.arity()), Map.of(), origin));
        }
        Map<Integer, Aggregate> shared = Clause.sharedExtremes(own);
        Map<Map<Integer, Aggregate>, List<Rule>> extremes = new LinkedHashMap<>();
        for (Clause clause : own) {
            if (clause.aggregates().isEmpty() || !shared.isEmpty()) {
                plain.addAll(branchRules(clause, branch -> clause.head()));
            } else if (clause.hasOnlyExtremes()) {
                extremes.computeIfAbsent(clause.aggregates(), unused -> new ArrayList<>())
                        .addAll(branchRules(clause, branch -> clause.head()));
            } else {
                defineTotal(own.size() == 1 && !hasRows ? predicate : part(predicate, origin), clause);
            }
        }
        extremes.forEach(
                (aggregates, candidates) -> defineExtreme(part(predicate, origin), aggregates, candidates, origin));
        if (shared.isEmpty()) {
            rules.addAll(plain);
        } else {
            defineExtreme(predicate, shared, plain, origin);
        }
    }

    /** The rules only offer their rows. The predicate itself reads what the gate lets through. */
    private void addGate(PredicateDraft signature) {
        List<Rule> rules = definitions.get(signature.predicate);
        if (signature.gate != null && rules != null && !rules.isEmpty()) {
            Predicate gated = new Predicate.Gated(signature.predicate, signature.gate);
            rules.forEach(rule -> rulesOf(gated).add(rule.withHead(rule.head().on(gated))));
            definitions.put(
                    signature.predicate,
                    List.of(copy(
                            signature.predicate, gated, Map.of(), rules.get(0).origin())));
        }
    }

    /** A new predicate, all of whose rows belong to {@code whole}. */
    private Predicate part(Predicate whole, Origin origin) {
        Helper part = helper(whole, Role.TOTAL, whole.arity());
        rulesOf(whole).add(copy(whole, part, Map.of(), origin));
        return part;
    }

    private void defineExtreme(
            Predicate target, Map<Integer, Aggregate> aggregates, List<Rule> candidates, Origin origin) {
        if (aggregates.size() == 1) {
            candidates.forEach(rule ->
                    rulesOf(target).add(new Rule(rule.head().on(target), aggregates, rule.body(), rule.origin())));
            return;
        }
        Helper bindings = helper(target, Role.BINDINGS, target.arity());
        candidates.forEach(
                rule -> rulesOf(bindings).add(rule.withHead(rule.head().on(bindings))));
        rulesOf(target).add(copy(target, bindings, aggregates, origin));
    }

    private void defineTotal(Predicate target, Clause clause) {
        if (!clause.keys().isEmpty()) {
            Pools.define(this, target, List.of(clause), Role.BINDINGS);
            return;
        }
        Set<Variable> all = clause.head().variables();
        clause.branches().forEach(branch -> all.addAll(Clause.scope(Set.of(), branch)));
        if (clause.variableSets().size() > 1) {
            all.add(ALTERNATIVE);
        }
        Atom bindings = new Atom(helper(target, Role.BINDINGS, all.size()), List.copyOf(all));
        addBindings(clause, bindings);
        rulesOf(target)
                .add(new Rule(clause.head().on(target), clause.aggregates(), List.of(bindings), clause.origin()));
    }

    /** A variable that a branch lacks is null there. */
    void addBindings(Clause clause, Atom bindings) {
        Set<Variable> required = clause.head().variables();
        clause.keys().values().forEach(key -> key.addVariables(required));
        List<Set<Variable>> variableSets = clause.variableSets();
        rulesOf(bindings.predicate()).addAll(branchRules(clause, branch -> {
            Value alternative = Value.of(variableSets.indexOf(clause.variablesOf(branch)));
            Set<Variable> present = Clause.scope(required, branch);
            return bindings.substitute(variable -> present.contains(variable)
                    ? variable
                    : new Constant(variable.equals(ALTERNATIVE) ? alternative : Value.NULL));
        }));
    }

    private List<Rule> branchRules(Clause clause, Function<List<Literal>, Atom> headOfBranch) {
        return clause.branches().stream()
                .flatMap(branch -> BodyNormaliser.rule(this, clause, headOfBranch.apply(branch), branch).stream())
                .toList();
    }

    private static Rule copy(Predicate to, Predicate from, Map<Integer, Aggregate> aggregates, Origin origin) {
        List<Term> variables = Term.variables(to.arity());
        return new Rule(new Atom(to, variables), aggregates, List.of(new Atom(from, variables)), origin);
    }

    /**
     * An ordinary predicate inside a recursive min or max sees values that are later beaten. So the recursion runs on
     * a draft of it, and the predicate itself is derived afterwards from the final values.
     */
    private void separateDrafts(Set<Predicate> group) {
        List<Predicate> ordinary = group.stream()
                .filter(member -> rulesOf(member).stream().noneMatch(Rule::keepsBest))
                .toList();
        if (ordinary.size() == group.size()) {
            return;
        }
        Map<Predicate, Predicate> drafts = new HashMap<>();
        ordinary.forEach(member -> drafts.put(member, helper(member, Role.DRAFT, member.arity())));
        for (Predicate member : group) {
            List<Rule> renamed = rulesOf(member).stream()
                    .map(rule -> rule.rename(called -> drafts.getOrDefault(called, called)))
                    .toList();
            definitions.put(drafts.getOrDefault(member, member), renamed);
        }
    }
}
