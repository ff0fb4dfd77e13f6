package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Puts the body of a view in place of each positive call of it, where computing the view would only add work: it has one rule, and
 * that only renames another relation, or the caller finds it not worth computing. The view stays, for those who negate it or ask
 * for it.
 *
 * <pre>
 * parent(P, C) :- child(C, P).
 * above(A, C) :- parent(A, B), above(B, C).     becomes     above(A, C) :- child(B, A), above(B, C).
 * </pre>
 */
public final class Inlining {

    private final Map<Predicate, Rule> views = new HashMap<>();

    private Inlining() {}

    public static Program apply(Program program, java.util.function.Predicate<Rule> isNotWorthComputing) {
        Inlining pass = new Inlining();
        Map<Predicate, List<Rule>> definitions = new LinkedHashMap<>(program.definitions());
        for (Set<Predicate> group : program.groups()) {
            // The facts of these groups are told apart by the predicates that they pass through.
            if (!Collections.disjoint(group, program.coinductive()) || program.needsSettling(group)) {
                continue;
            }
            for (Predicate member : group) {
                List<Rule> rules = program.rulesOf(member);
                if (rules.size() == 1
                        && (member instanceof Named || member.hasRole(Predicate.Role.BINDINGS))
                        && rules.get(0).aggregates().isEmpty()) {
                    Rule rule = pass.inline(rules.get(0));
                    if (isView(rule)
                            && (renames(rule)
                                    || (member instanceof Named
                                            && !rule.computes()
                                            && isNotWorthComputing.test(rule)))) {
                        pass.views.put(member, rule);
                    }
                }
            }
            group.forEach(member -> definitions.put(
                    member, program.rulesOf(member).stream().map(pass::inline).toList()));
        }
        return new Program(definitions, program.coinductive(), program.goals());
    }

    private static boolean isView(Rule rule) {
        Set<Variable> bound = new HashSet<>();
        rule.positiveAtoms().forEach(atom -> atom.addVariables(bound));
        return rule.head().variables().size() == rule.predicate().arity()
                && bound.containsAll(rule.head().variables())
                && rule.atoms().stream()
                        .noneMatch(atom -> atom.predicate().equals(rule.predicate())
                                || atom.predicate().gate() != null);
    }

    private static boolean renames(Rule rule) {
        return rule.body().size() == 1
                && rule.body().get(0) instanceof Atom atom
                && atom.arguments().size() == rule.predicate().arity()
                && atom.variables().equals(rule.head().variables());
    }

    /** A total ranges over the distinct rows of one atom, and a table may hold a row twice unless its rows are numbered. */
    private static boolean suitsATotal(Rule view) {
        return renames(view)
                && !(view.positiveAtoms().get(0).predicate() instanceof Stored table && !table.isNumbered());
    }

    private Rule inline(Rule rule) {
        Rule inlined = rule;
        // A view that was noted before another of its group may still call that one.
        for (int position = 0, left = Rule.MAX_BODY; position < inlined.body().size() && left > 0; left--) {
            Rule view = inlined.body().get(position) instanceof Atom call ? views.get(call.predicate()) : null;
            if (view == null
                    || (rule.isTotal() && !suitsATotal(view))
                    || inlined.body().size() + view.body().size() > Rule.MAX_BODY) {
                position++;
            } else {
                inlined = substitute(inlined, position, view);
            }
        }
        return inlined;
    }

    private static Rule substitute(Rule rule, int position, Rule view) {
        Atom call = (Atom) rule.body().get(position);
        int firstCopy = rule.firstUnusedCopy();
        Map<Variable, Term> renamed = new HashMap<>();
        for (int column = 0; column < call.arguments().size(); column++) {
            renamed.put((Variable) view.head().argument(column), call.argument(column));
        }
        List<Literal> body = new ArrayList<>(rule.body());
        body.remove(position);
        body.addAll(
                position,
                Literal.substitute(
                        view.body(),
                        own -> renamed.computeIfAbsent(
                                own, unused -> new Variable(own.name(), firstCopy + renamed.size()))));
        return rule.withBody(body);
    }
}
