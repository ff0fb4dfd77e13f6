package dev.hornbeam.engine.kept;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Generators;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some kept relations, with the groups beneath them and the method of upkeep of each. Recursions and aggregates are held as
 * rows. Other predicates are not, unless they were declared: they can be far larger than what they are made from.
 */
public final class KeptProgram {
    /** Unfolding goes through at most so many predicates before it meets one that is held. */
    private static final int DEEPEST_UNFOLDING = 8;

    /** What a predicate means, in a form that can be compared between programs. */
    private record Meaning(Set<Rule.Shape> rules, boolean coinductive, List<List<Value>> facts, boolean hasTable) {}

    final CheckedProgram checked;
    final Program rules;
    final Modes modes;

    /** Each after those that it reads. */
    final List<KeptGroup> groups = new ArrayList<>();

    private final Set<Predicate> declared;
    private final Map<Predicate, KeptGroup> groupOf = new HashMap<>();
    private final Map<Predicate, Meaning> meanings;
    /** The named predicates of the declared groups, by the names under which queries open them. */
    private final Map<String, Predicate> offered = new HashMap<>();

    private final Set<String> tables = new TreeSet<>();
    private final IdentityHashMap<Rule, int[]> recursiveAtoms = new IdentityHashMap<>();

    /** For the predicates that are not held. */
    private final Map<Predicate, Set<Predicate>> inputs = new HashMap<>();

    private final Map<Predicate, Integer> depths = new HashMap<>();

    /** Those that are not held and cannot be unfolded either, each with the one at or beneath it that is the cause. */
    private final Map<Predicate, Predicate> opaque = new HashMap<>();

    private KeptProgram(CheckedProgram checked, Modes modes, Set<Predicate> declared) {
        this.checked = checked;
        this.rules = checked.normalised();
        this.modes = modes;
        this.declared = declared;
        this.meanings = meanings(checked, declared);
        Components.of(declared, rules::callees).forEach(this::add);
        declared.forEach(predicate ->
                namedMembers(predicate).forEach(member -> offered.put(Relation.keptTable(member), member)));
        meanings.forEach((predicate, meaning) -> {
            if (meaning.hasTable()) {
                tables.add(relationOf(predicate).tableName());
            }
        });
    }

    /** Splits the given predicates into sets that hold no rows in common, so that none waits for another. */
    public static List<KeptProgram> of(CheckedProgram checked, Collection<Predicate> declared) {
        Modes modes = new Modes(checked.normalised(), null);
        List<KeptProgram> programs = new ArrayList<>();
        for (Predicate predicate : declared) {
            KeptProgram alone = new KeptProgram(checked, modes, Set.of(predicate));
            Set<Predicate> together = new LinkedHashSet<>();
            programs.removeIf(other -> !Collections.disjoint(other.groupOf.keySet(), alone.groupOf.keySet())
                    && together.addAll(other.declared));
            together.add(predicate);
            programs.add(together.size() == 1 ? alone : new KeptProgram(checked, modes, together));
        }
        return programs;
    }

    /** The tables beneath a predicate. */
    public static Set<String> tablesUnder(CheckedProgram checked, Predicate predicate) {
        return meanings(checked, Set.of(predicate)).entrySet().stream()
                .filter(each -> each.getValue().hasTable())
                .map(each -> checked.relation(each.getKey()).tableName())
                .collect(Collectors.toSet());
    }

    public Set<Predicate> declared() {
        return declared;
    }

    public Set<String> tables() {
        return tables;
    }

    public boolean meansTheSameAs(KeptProgram other) {
        return declared.equals(other.declared) && meanings.equals(other.meanings);
    }

    /**
     * The named predicates of this one's group, if {@code other} defines them just as this program does, so that their kept
     * rows serve it; else none.
     */
    public Set<Predicate> usableIn(CheckedProgram other, Predicate predicate) {
        return other == checked
                        || meanings.entrySet()
                                .containsAll(meanings(other, Set.of(predicate)).entrySet())
                ? namedMembers(predicate)
                : Set.of();
    }

    private Set<Predicate> namedMembers(Predicate predicate) {
        return requireNonNull(groupOf.get(predicate)).members().stream()
                .filter(Named.class::isInstance)
                .collect(Collectors.toSet());
    }

    public boolean offers(Predicate predicate) {
        return predicate.equals(offered.get(Relation.keptTable(predicate)));
    }

    public Optional<Predicate> offeredAs(String table) {
        return Optional.ofNullable(offered.get(table));
    }

    /** A line for each held group that a predicate rests on, its own first. */
    public List<String> describe(Predicate predicate) {
        List<String> lines = new ArrayList<>();
        Components.of(List.of(predicate), rules::callees).stream()
                .map(members -> groupOf.get(members.iterator().next()))
                .filter(Objects::nonNull)
                .forEach(group -> lines.add(0, group.describe()));
        return lines;
    }

    Relation relationOf(Predicate stored) {
        return checked.relation(stored);
    }

    /** The positions of the literals that call the rule's own group. */
    int[] recursiveAtoms(Rule rule) {
        return requireNonNull(recursiveAtoms.get(rule));
    }

    private void add(Set<Predicate> members) {
        List<Rule> own = rules.rulesOf(members);
        Set<Predicate> read = new HashSet<>();
        int depth = 1;
        Predicate unreachable = null;
        for (Rule rule : own) {
            recursiveAtoms.put(
                    rule,
                    IntStream.range(0, rule.body().size())
                            .filter(i -> rule.body().get(i) instanceof Atom atom && members.contains(atom.predicate()))
                            .toArray());
            for (Atom atom : rule.atoms()) {
                read.addAll(inputs.getOrDefault(atom.predicate(), Set.of(atom.predicate())));
                depth = Math.max(depth, 1 + depths.getOrDefault(atom.predicate(), 0));
                unreachable = opaque.getOrDefault(atom.predicate(), unreachable);
            }
        }
        read.removeAll(members);
        boolean aggregates = own.stream().anyMatch(rule -> !rule.aggregates().isEmpty());
        boolean unfolds = !aggregates
                && Program.gateIn(members).isEmpty()
                && !rules.isRecursive(members)
                && depth <= DEEPEST_UNFOLDING;
        if ((unfolds && Collections.disjoint(members, declared))
                || !members.stream().allMatch(modes::isSelfSufficient)) {
            for (Predicate member : members) {
                inputs.put(member, read);
                depths.put(member, depth);
                if (!unfolds || unreachable != null) {
                    opaque.put(member, Objects.requireNonNullElse(unreachable, member));
                }
            }
            return;
        }
        String reason = reasonToRecompute(members, aggregates, unreachable);
        KeptGroup group = new KeptGroup(
                List.copyOf(members),
                !reason.isEmpty()
                        ? KeptGroup.Method.RECOMPUTATION
                        : aggregates ? KeptGroup.Method.REGROUPING : KeptGroup.Method.REDERIVATION,
                reason,
                read);
        groups.add(group);
        members.forEach(member -> groupOf.put(member, group));
    }

    private String reasonToRecompute(Set<Predicate> members, boolean aggregates, @Nullable Predicate opaqueCallee) {
        Optional<Gate> gate = Program.gateIn(members);
        if (gate.isPresent()) {
            return "it has " + gate.get().feature();
        } else if (rules.needsSettling(members)) {
            return "it recurses through a negation or a total";
        } else if (rules.isRecursive(members) && !Collections.disjoint(members, rules.coinductive())) {
            return "it is coinductive";
        } else if (rules.isRecursive(members) && aggregates) {
            return "it recurses through a min or max";
        }
        return opaqueCallee == null
                ? ""
                : "it calls " + Generators.callerOf(opaqueCallee)
                        + ", which recurses or aggregates on the values that it is given";
    }

    private static Map<Predicate, Meaning> meanings(CheckedProgram checked, Set<Predicate> roots) {
        Program rules = checked.normalised();
        Map<Predicate, Meaning> meanings = new HashMap<>();
        for (Set<Predicate> group : Components.of(roots, rules::callees)) {
            for (Predicate member : group) {
                List<Rule> own = rules.rulesOf(member);
                meanings.put(
                        member,
                        new Meaning(
                                own.stream().map(Rule::shape).collect(Collectors.toSet()),
                                rules.coinductive().contains(member),
                                List.of(),
                                false));
                own.stream()
                        .flatMap(rule -> rule.atoms().stream())
                        .filter(atom -> atom.predicate() instanceof Stored)
                        .map(atom -> checked.relation(atom.predicate()))
                        .forEach(relation -> meanings.put(
                                relation.stored(),
                                new Meaning(Set.of(), false, relation.facts(), relation.hasTable())));
            }
        }
        return meanings;
    }
}
