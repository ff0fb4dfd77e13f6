package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Supplementary magic sets: makes bottom-up evaluation of a specialised group derive only what was asked for. Each new
 * rule has at most two atoms of the group, and they stand first, so the rest of a body keeps its order and its guards.
 *
 * <pre>
 * p(X, Y) :- e(X, Z), p(Z, Y).     p_prefix(X, Z) :- p_wanted(X), e(X, Z).
 *                                  p_wanted(Z) :- p_prefix(X, Z).
 *                                  p(X, Y) :- p_prefix(X, Z), p(Z, Y).
 * </pre>
 */
public final class MagicSets {
    private final Program group;
    private final List<Rule> rules = new ArrayList<>();

    private MagicSets(Program group) {
        this.group = group;
    }

    public static Program apply(Program group) {
        MagicSets magic = new MagicSets(group);
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Predicate predicate : group.definitions().keySet()) {
            definitions.put(predicate, List.of());
            definitions.put(wanted((Adorned) predicate), List.of());
        }
        group.rules().forEach(magic::rewrite);
        definitions.putAll(Program.byHead(magic.rules));
        return new Program(definitions, Set.of(), group.goals());
    }

    /** The relation that holds the bound arguments of the calls made so far. */
    public static Predicate wanted(Adorned predicate) {
        return new Helper(predicate, Role.WANTED, 0, predicate.binding().boundPositions().length);
    }

    /** The row of that relation for one call. */
    public static Atom wanted(Atom call) {
        Adorned predicate = (Adorned) call.predicate();
        return new Atom(wanted(predicate), predicate.binding().boundArguments(call));
    }

    private void rewrite(Rule rule) {
        List<Literal> body = new ArrayList<>(List.of(wanted(rule.head())));
        for (int i = 0; i < rule.body().size(); i++) {
            if (rule.body().get(i) instanceof Atom call && group.defines(call.predicate())) {
                Literal prefix = body.size() == 1 ? body.get(0) : prefix(rule, body, i);
                if (!prefix.equals(wanted(call))) {
                    rules.add(new Rule(wanted(call), List.of(prefix), rule.origin()));
                }
                body = new ArrayList<>(List.of(prefix));
            }
            body.add(rule.body().get(i));
        }
        rules.add(rule.withBody(body));
    }

    /** Defines a relation for the literals before {@code next}, over those of their variables that are needed later. */
    private Atom prefix(Rule rule, List<Literal> before, int next) {
        Set<Variable> needed = rule.head().variables();
        rule.body().subList(next, rule.body().size()).forEach(literal -> literal.addVariables(needed));
        Set<Variable> kept = new LinkedHashSet<>();
        before.forEach(literal -> literal.addVariables(kept));
        kept.retainAll(needed);
        Atom prefix = new Atom(new Helper(rule.predicate(), Role.PREFIX, rules.size(), kept.size()), List.copyOf(kept));
        rules.add(new Rule(prefix, List.copyOf(before), rule.origin()));
        return prefix;
    }
}
