package dev.hornbeam.engine.plan;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.transform.HandedOn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Takes the varying arguments out of a call to a lower group, where one search from the fixed ones is cheaper than a search for
 * each value. The answers of that one call are then looked up.
 *
 * <pre>
 * can_bf(U, D) :- granted_bf(U, D), not denied_bb(U, D).     becomes     … not denied_bf(U, D).
 * </pre>
 */
final class CallSharing {
    /** A guess at how many goals one call of a recursion leads to. */
    private static final double GOALS_OF_A_RECURSION = 64;

    private CallSharing() {}

    /** Takes a specialised group, and keeps the order of its bodies. */
    static Program apply(Program group, CallCosts costs) {
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>();
        for (Set<Predicate> members : group.groups()) {
            for (Predicate member : members) {
                List<Rule> rules = new ArrayList<>();
                for (Rule rule : group.rulesOf(member)) {
                    boolean mayShare = rule.atoms().stream()
                            .anyMatch(atom -> !group.defines(atom.predicate())
                                    && atom.predicate() instanceof Adorned call
                                    && call.binding().boundPositions().length > 1);
                    rules.add(mayShare ? share(rule, group, members, costs) : rule);
                }
                definitions.put(member, rules);
            }
        }
        return group.redefine(definitions);
    }

    private static Rule share(Rule rule, Program group, Set<Predicate> members, CallCosts costs) {
        Set<Variable> varying = new HashSet<>();
        boolean recursive = group.isRecursive(members);
        for (int column : ((Adorned) rule.predicate()).binding().boundPositions()) {
            if (recursive
                    && HandedOn.columns(group, members, rule.predicate(), column)
                            .isEmpty()) {
                rule.head().argument(column).addVariables(varying);
            }
        }
        Map<Integer, Binding> passed = costs.search(rule)
                .walk(rule.body(), varying.isEmpty() ? 1 : GOALS_OF_A_RECURSION, varying)
                .passed();
        List<Literal> body = new ArrayList<>(rule.body());
        passed.forEach((position, binding) ->
                body.set(position, body.get(position).mapAtoms(atom -> {
                    Adorned call = (Adorned) atom.predicate();
                    return !group.defines(call) && call.binding().covers(binding)
                            ? atom.on(new Adorned(call.of(), binding))
                            : atom;
                })));
        return rule.withBody(body);
    }
}
