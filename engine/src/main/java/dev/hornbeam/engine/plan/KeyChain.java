package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.transform.HandedOn;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A group, and the groups below it that hand on the same key and that nothing else reads. They can run key by key, with nothing
 * kept of what lies between.
 */
final class KeyChain {
    private static final int MOST_GROUPS = 32;

    /** With fewer keys than this, blocks cannot keep the cores busy. */
    private static final double ENOUGH_KEYS = 256;

    /** Without recursion, splitting pays only for a result that is large, and larger than what it is made from. */
    private static final double MANY_ROWS = 1 << 16;

    private static final double WEIGHT_OF_A_RECURSION = 4;

    /** Lowest first. */
    final List<Group> groups = new ArrayList<>();

    final Map<Predicate, Integer> columns = new HashMap<>();

    private final Estimates estimates;

    /** The key in the last group's only rule, if that gathers rows from all blocks. */
    private final @Nullable Variable gathered;

    private KeyChain(
            Group last,
            Map<Predicate, Integer> own,
            @Nullable Variable gathered,
            List<Group> barred,
            GroupGraph graph,
            Estimates estimates) {
        this.estimates = estimates;
        this.gathered = gathered;
        groups.add(last);
        columns.putAll(own);
        TreeSet<Integer> candidates = new TreeSet<>(graph.producersOf(last));
        while (!candidates.isEmpty() && groups.size() < MOST_GROUPS) {
            Group producer = graph.group(requireNonNull(candidates.pollLast()));

            if (!GroupGraph.isAmong(producer, barred)
                    && graph.isReadOnlyBy(producer, groups)
                    && !isBetterKnownFirst(producer, last, graph)
                    && join(producer)) {
                candidates.addAll(graph.producersOf(producer));
            }
        }
    }

    /** A view that is no larger than its inputs costs little to hold whole, and its size may change the plan for a recursion. */
    private boolean isBetterKnownFirst(Group view, Group last, GroupGraph graph) {
        return view.onlySelects()
                || (graph.recurses(last)
                        && !graph.recurses(view)
                        && view.callees().stream()
                                .anyMatch(input -> estimates.of(input).rows() >= weightOf(view)));
    }

    /** Of the chains that end in {@code last}, the one that avoids storing the most rows, if any is worth splitting. */
    static Optional<KeyChain> best(
            Group last, boolean isAnswer, boolean mayGather, GroupGraph graph, Estimates estimates) {
        List<Group> barred = new ArrayList<>();
        while (true) {
            Optional<KeyChain> best = bestWithout(barred, last, isAnswer, mayGather, graph, estimates);
            Optional<Group> misplaced = best.flatMap(chain -> chain.betterAtTheEndOfAnother(mayGather, graph));
            if (misplaced.isEmpty()) {
                return best;
            }
            barred.add(misplaced.get());
        }
    }

    /** A group of this chain that would avoid storing more rows as the last group of a separate chain, split by another key. */
    private Optional<Group> betterAtTheEndOfAnother(boolean mayGather, GroupGraph graph) {
        for (Group member : groups.subList(0, groups.size() - 1)) {
            if (graph.producersOf(member).stream().anyMatch(place -> !GroupGraph.isAmong(graph.group(place), groups))) {
                double forgone = bestWithout(List.of(), member, false, mayGather, graph, estimates).stream()
                        .flatMap(other -> other.groups.stream())
                        .filter(group -> !GroupGraph.isAmong(group, groups))
                        .mapToDouble(this::weightOf)
                        .sum();
                if (forgone > weightOf(member)) {
                    return Optional.of(member);
                }
            }
        }
        return Optional.empty();
    }

    private static Optional<KeyChain> bestWithout(
            List<Group> barred,
            Group last,
            boolean isAnswer,
            boolean mayGather,
            GroupGraph graph,
            Estimates estimates) {
        List<KeyChain> chains = new ArrayList<>();
        Predicate member = last.predicates().iterator().next();
        for (int column = 0; column < member.arity(); column++) {
            HandedOn.columns(last.rules(), last.predicates(), member, column)
                    .ifPresent(own -> chains.add(new KeyChain(last, own, null, barred, graph, estimates)));
        }
        List<Rule> rules = last.rules().rules();
        if (mayGather && rules.size() == 1 && !last.isRecursive()) {
            Set<Variable> keys = new LinkedHashSet<>();
            rules.get(0).positiveAtoms().stream()
                    .filter(atom -> atom.predicate() instanceof Adorned)
                    .forEach(atom -> atom.addVariables(keys));
            keys.forEach(key -> chains.add(new KeyChain(last, Map.of(), key, barred, graph, estimates)));
        }
        KeyChain best = null;
        for (KeyChain chain : chains) {
            if (chain.canRun()
                    && !chain.searchesForKeysByRange()
                    && chain.pays(isAnswer)
                    && (best == null || chain.beats(best))) {
                best = chain;
            }
        }
        return Optional.ofNullable(best);
    }

    /** The term that holds the key in a rule of the chain. */
    Term keyIn(Rule rule) {
        Integer column = columns.get(rule.predicate());
        return column == null ? requireNonNull(gathered) : rule.head().argument(column);
    }

    /** Whether the rule gets its key from no other predicate of the chain. */
    boolean isEntry(Rule rule) {
        return rule.positiveAtoms().stream().noneMatch(atom -> columns.containsKey(atom.predicate()));
    }

    /**
     * The column that has an entry rule's keys. Empty if the rule is better run once for all of them, because it calls goals, or
     * because it has far fewer rows than that column's relation.
     */
    Optional<Stage.KeySource> sourceOfKeys(Rule entry) {
        Term key = keyIn(entry);
        if (!(key instanceof Variable)
                || !entry.atoms().stream().allMatch(atom -> atom.predicate().isWhole())) {
            return Optional.empty();
        }
        double rows = Estimates.solutions(entry, estimates::of).rows();
        return entry.positiveAtoms().stream()
                .filter(atom -> atom.arguments().contains(key))
                .min(Comparator.comparingDouble(
                        atom -> estimates.of(atom.predicate()).rows()))
                .filter(atom -> estimates.of(atom.predicate()).rows() <= WEIGHT_OF_A_RECURSION * rows)
                .map(atom ->
                        new Stage.KeySource(atom.predicate(), atom.arguments().indexOf(key)));
    }

    private boolean join(Group producer) {
        List<Atom> calls = new ArrayList<>();
        List<Term> keys = new ArrayList<>();
        for (Rule rule : rules()) {
            for (Atom atom : rule.atoms()) {
                if (producer.predicates().contains(atom.predicate())) {
                    calls.add(atom);
                    keys.add(keyIn(rule));
                }
            }
        }
        int column = calls.get(0).arguments().indexOf(keys.get(0));
        Map<Predicate, Integer> own = column < 0
                ? null
                : HandedOn.columns(
                                producer.rules(),
                                producer.predicates(),
                                calls.get(0).predicate(),
                                column)
                        .orElse(null);
        for (int i = 0; own != null && i < calls.size(); i++) {
            if (!calls.get(i)
                    .argument(requireNonNull(own.get(calls.get(i).predicate())))
                    .equals(keys.get(i))) {
                return false;
            }
        }
        if (own != null) {
            groups.add(0, producer);
            columns.putAll(own);
        }
        return own != null;
    }

    private List<Rule> rules() {
        List<Rule> rules = new ArrayList<>();
        groups.forEach(group -> rules.addAll(group.rules().rules()));
        return rules;
    }

    /** An entry rule without a source of keys is run beforehand, which it cannot be if it needs the chain's rows or counts its own. Constants make too few keys. */
    private boolean canRun() {
        for (Rule rule : rules()) {
            boolean sums = rule.isTotal();
            boolean staysInside = sums
                    || !columns.containsKey(rule.predicate())
                    || rule.atoms().stream().anyMatch(atom -> columns.containsKey(atom.predicate()));
            if ((sums && !(keyIn(rule) instanceof Variable))
                    || (staysInside && isEntry(rule) && sourceOfKeys(rule).isEmpty())) {
                return false;
            }
        }
        return rules().stream().anyMatch(rule -> keyIn(rule) instanceof Variable);
    }

    /** Whether some rule has a large atom that only an inequality ties to the key, so that each block would go through all its rows. */
    private boolean searchesForKeysByRange() {
        for (Rule rule : rules()) {
            Set<Term> tied = new HashSet<>(Set.of(keyIn(rule)));
            for (int before = 0; before < tied.size(); ) {
                before = tied.size();
                for (Literal literal : rule.body()) {
                    if (!(literal instanceof Condition) && !Collections.disjoint(literal.variables(), tied)) {
                        tied.addAll(literal.variables());
                    }
                }
            }
            Set<Variable> compared = new HashSet<>();
            for (Literal literal : rule.body()) {
                if (literal instanceof Condition test
                        && test.comparison().isOrdering()
                        && !Collections.disjoint(test.variables(), tied)) {
                    test.addVariables(compared);
                }
            }
            compared.removeAll(tied);
            if (rule.positiveAtoms().stream()
                    .anyMatch(atom -> !Collections.disjoint(atom.variables(), compared)
                            && estimates.of(atom.predicate()).rows() > ENOUGH_KEYS)) {
                return true;
            }
        }
        return false;
    }

    private boolean pays(boolean isAnswer) {
        if (groups.stream().anyMatch(Group::isRecursive)) {
            return true;
        } else if (groups.size() == 1 && (!isAnswer || gathered != null)) {
            return false;
        }
        double largestInput = 0;
        for (Rule rule : rules()) {
            for (Atom atom : rule.positiveAtoms()) {
                if (!columns.containsKey(atom.predicate())) {
                    largestInput = Math.max(
                            largestInput, estimates.of(atom.predicate()).rows());
                }
            }
        }
        return rowsSpared() >= Math.max(MANY_ROWS, 2 * largestInput);
    }

    /** Of chains that spare about as much, one whose blocks can be streamed is better, and then the one with more keys. */
    private boolean beats(KeyChain other) {
        double own = rowsSpared() * Math.min(1, keys() / ENOUGH_KEYS);
        double others = other.rowsSpared() * Math.min(1, other.keys() / ENOUGH_KEYS);
        if (own > 2 * others || others > 2 * own) {
            return own > others;
        }
        return (gathered == null) != (other.gathered == null) ? gathered == null : keys() > other.keys();
    }

    private double rowsSpared() {
        return (gathered == null ? groups : groups.subList(0, groups.size() - 1))
                .stream().mapToDouble(this::weightOf).sum();
    }

    private double weightOf(Group group) {
        double rows = group.predicates().stream()
                .mapToDouble(predicate -> estimates.of(predicate).rows())
                .sum();
        return group.isRecursive() ? WEIGHT_OF_A_RECURSION * rows : rows;
    }

    private double keys() {
        double most = 1;
        for (Map.Entry<Predicate, Integer> column : columns.entrySet()) {
            most = Math.max(most, estimates.of(column.getKey()).distinct(column.getValue()));
        }
        return most;
    }
}
