package dev.hornbeam.engine.path;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A group's rules as paths. An exit rule is evaluated as it stands, and then is one step.
 *
 * <pre>
 * peer(X, Y) :- parent(X, A), peer(A, B), parent(Y, B).      parent, peer, parent backwards
 * </pre>
 */
public final class Chains {
    /** Each predicate costs memory for every node, so larger groups are left to the general evaluator. */
    private static final int MAX_RULES = 64;

    /** A longer join is quicker in the general engine, which plans it and shares it out. */
    private static final int MOST_ATOMS_IN_AN_EXIT = 2;

    public final List<Chain> all = new ArrayList<>();

    /** The rules that give each {@link Link.Fixed} its pairs. */
    public final List<List<Rule>> sources = new ArrayList<>();

    private final Program group;
    private final Map<List<Rule.Shape>, Integer> sourceNumbers = new HashMap<>();

    private Chains(Program group) {
        this.group = group;
    }

    /** Empty unless the group is a recursion over pairs, in which every recursive rule is a path and every other is simple. */
    public static Optional<Chains> of(Program group) {
        List<Rule> rules = group.rules();
        Chains chains = new Chains(group);
        boolean fits = rules.size() <= MAX_RULES
                && !rules.stream().allMatch(chains::isExit)
                && group.definitions().keySet().stream().allMatch(member -> member.arity() == 2)
                && rules.stream().allMatch(chains::add);
        return fits ? Optional.of(chains) : Optional.empty();
    }

    /** Whether the answers for one value of an argument depend on no answers for another. */
    public boolean splitsBySource() {
        return all.stream().allMatch(Chain::keepsSource)
                || all.stream().map(Chain::transposed).allMatch(Chain::keepsSource);
    }

    public Set<Predicate> predicates() {
        return group.definitions().keySet();
    }

    private boolean isExit(Rule rule) {
        return group.callsIn(rule).isEmpty();
    }

    private boolean add(Rule rule) {
        Optional<Chain> chain = isExit(rule)
                ? Optional.of(new Chain(rule, List.of(fixed(List.of(rule))), false))
                : new PathReader(rule, this).read();
        chain.ifPresent(all::add);
        return chain.isPresent()
                && rule.aggregates().isEmpty()
                && rule.atoms().stream().allMatch(atom -> atom.predicate().isWhole())
                && !(isExit(rule) && rule.positiveAtoms().size() > MOST_ATOMS_IN_AN_EXIT);
    }

    boolean isOwn(Literal literal) {
        return literal instanceof Atom atom && group.defines(atom.predicate());
    }

    /** Rules that differ only in names share their pairs. */
    Link fixed(List<Rule> rules) {
        Predicate anyHead = new Predicate.Answer(0, 2);
        List<Rule.Shape> shapes = rules.stream()
                .map(rule -> rule.withHead(rule.head().on(anyHead)).shape())
                .toList();
        return new Link.Fixed(
                sourceNumbers.computeIfAbsent(shapes, unused -> {
                    sources.add(rules);
                    return sources.size() - 1;
                }),
                false);
    }
}
