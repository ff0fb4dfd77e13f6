package dev.hornbeam.transform;

import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Moves a constant, or a condition on one variable, from the only caller of a group into that group's exit rules, where the group
 * {@linkplain HandedOn hands on} its column. The group then derives no row that its caller would have refused. It keeps
 * the rows of every predicate but those that it narrows.
 *
 * <pre>
 * q(X, Y) :- p(X, Y), not hidden(X).     q(X, Y) :- p(X, Y).
 * p(X, Y) :- e(X, Y).                    p(X, Y) :- e(X, Y), not hidden(X).
 * p(X, Y) :- p(X, Z), e(Z, Y).           p(X, Y) :- p(X, Z), e(Z, Y).
 * </pre>
 */
public final class SelectionPushdown {
    /** The new rules, and the predicates that now have only some of their rows. */
    public record Result(Program program, Set<Predicate> narrowed) {}

    /** A rule that calls into a group, by its predicate and its place among that one's rules. */
    private record CallSite(Predicate caller, int rule) {}

    private final Program program;
    private final Set<Predicate> whole;
    private final Map<Predicate, Set<Predicate>> groupOf = new HashMap<>();
    private final Map<Predicate, List<CallSite>> callSites = new HashMap<>();
    private final Set<Predicate> narrowed = new HashSet<>();

    /** The predicates that are recursive, or that read one which is. */
    private final Set<Predicate> recursing = new HashSet<>();

    private SelectionPushdown(Program program, Set<Predicate> whole) {
        this.program = program.redefine(Map.of());
        this.whole = whole;
    }

    /**
     * Narrows each predicate whose only caller would refuse some of its rows.
     *
     * @param whole the predicates whose rules may change: they are computed whole, and have no aggregate but a min or max
     * @param needed those that must keep all their rows
     */
    public static Result apply(Program program, Set<Predicate> whole, Set<Predicate> needed) {
        SelectionPushdown pass = new SelectionPushdown(program, whole);
        List<Set<Predicate>> groups = program.groups();
        groups.forEach(group -> group.forEach(member -> pass.groupOf.put(member, group)));
        pass.groupOf.keySet().forEach(pass::noteCalls);
        for (Set<Predicate> group : groups) {
            if (program.isRecursive(group)
                    || !Collections.disjoint(program.callees(group.iterator().next()), pass.recursing)) {
                pass.recursing.addAll(group);
            }
        }
        for (int i = groups.size() - 1; i >= 0; i--) {
            if (whole.containsAll(groups.get(i)) && Collections.disjoint(groups.get(i), needed)) {
                pass.narrow(groups.get(i));
            }
        }
        return new Result(pass.program, pass.narrowed);
    }

    private void noteCalls(Predicate caller) {
        List<Rule> rules = program.rulesOf(caller);
        for (int rule = 0; rule < rules.size(); rule++) {
            for (Atom call : rules.get(rule).atoms()) {
                if (program.defines(call.predicate()) && !inSameGroup(caller, call.predicate())) {
                    callSites
                            .computeIfAbsent(call.predicate(), unused -> new ArrayList<>())
                            .add(new CallSite(caller, rule));
                }
            }
        }
    }

    private void forgetCalls(Predicate caller) {
        for (Predicate callee : program.callees(caller)) {
            callSites
                    .getOrDefault(callee, new ArrayList<>())
                    .removeIf(site -> site.caller().equals(caller));
        }
    }

    private boolean inSameGroup(Predicate one, Predicate other) {
        return groupOf.getOrDefault(one, Set.of()).contains(other);
    }

    private void narrow(Set<Predicate> group) {
        List<CallSite> sites = new ArrayList<>();
        group.forEach(member -> sites.addAll(callSites.getOrDefault(member, List.of())));
        if (sites.size() != 1 || !whole.contains(sites.get(0).caller())) {
            return;
        }
        CallSite site = sites.get(0);
        // A view that is joined with a recursion stays as it is, since its size may show that little of the recursion
        // is wanted.
        if (Collections.disjoint(group, recursing)
                && ruleAt(site).atoms().stream().anyMatch(atom -> recursing.contains(atom.predicate()))) {
            return;
        }
        for (Atom call : ruleAt(site).positiveAtoms()) {
            for (int column = 0;
                    group.contains(call.predicate())
                            && column < call.arguments().size();
                    column++) {
                if (call.argument(column) instanceof Variable variable) {
                    List<Literal> selections = selections(ruleAt(site), call, variable);
                    if (!selections.isEmpty()) {
                        HandedOn.columns(program, group, call.predicate(), column)
                                .ifPresent(columns -> move(selections, call, variable, site, columns));
                    }
                } else {
                    Term constant = call.argument(column);
                    HandedOn.columns(program, group, call.predicate(), column)
                            .ifPresent(columns -> changeExits(columns, (exit, own) -> fixing(exit, own, constant)));
                }
            }
        }
    }

    private Rule ruleAt(CallSite site) {
        return program.rulesOf(site.caller()).get(site.rule());
    }

    /** The literals that say something of the variable alone, cannot fail, and do not depend on the rule's own group. */
    private List<Literal> selections(Rule rule, Atom call, Variable variable) {
        List<Variable> occurrences = rule.occurrences();
        List<Literal> found = new ArrayList<>();
        for (Literal literal : rule.bodyWithout(call)) {
            Atom atom = BodyOrder.callIn(literal);
            Set<Variable> others = literal.variables();
            boolean alone = others.remove(variable);
            for (Variable other : others) {
                alone &= Collections.frequency(occurrences, other) == 1;
            }
            boolean plain = atom == null
                    ? !literal.computes() && !(literal instanceof Assignment)
                    : atom.predicate().isWhole() && !inSameGroup(rule.predicate(), atom.predicate());
            if (alone && plain) {
                found.add(literal);
            }
        }
        return found;
    }

    /** The call comes no later than the selections did, since they may have bound or guarded what follows them. */
    private void move(
            List<Literal> selections, Atom call, Variable variable, CallSite site, Map<Predicate, Integer> columns) {
        List<Rule> callers = new ArrayList<>(program.rulesOf(site.caller()));
        List<Literal> rest = new ArrayList<>(ruleAt(site).body());
        int first = Math.min(rest.indexOf(call), rest.indexOf(selections.get(0)));
        rest.remove(call);
        rest.add(first, call);
        rest.removeAll(selections);
        callers.set(site.rule(), ruleAt(site).withBody(rest));
        replace(site.caller(), callers);
        changeExits(columns, (exit, column) -> selecting(exit, column, selections, variable));
    }

    private void changeExits(Map<Predicate, Integer> columns, BiFunction<Rule, Integer, Rule> change) {
        columns.forEach((member, column) -> {
            List<Rule> rules = new ArrayList<>();
            for (Rule rule : program.rulesOf(member)) {
                boolean isExit = rule.atoms().stream().noneMatch(atom -> columns.containsKey(atom.predicate()));
                rules.add(isExit ? change.apply(rule, column) : rule);
            }
            replace(member, rules);
            narrowed.add(member);
        });
    }

    /**
     * Puts the constant into an exit rule, unless that computes or aggregates. Leaving it is safe, since the caller still
     * tests the constant.
     */
    private static Rule fixing(Rule exit, int column, Term constant) {
        Term fixed = exit.head().argument(column);
        return exit.computes() || !exit.aggregates().isEmpty()
                ? exit
                : exit.substitute(variable -> variable.equals(fixed) ? constant : variable);
    }

    private static Rule selecting(Rule exit, int column, List<Literal> selections, Variable variable) {
        int firstCopy = exit.firstUnusedCopy();
        Map<Variable, Term> renamed = new HashMap<>(Map.of(variable, exit.head().argument(column)));
        List<Literal> body = new ArrayList<>(exit.body());
        body.addAll(Literal.substitute(
                selections,
                old -> renamed.computeIfAbsent(old, unused -> new Variable("_", firstCopy + renamed.size()))));
        return exit.withBody(body);
    }

    private void replace(Predicate predicate, List<Rule> rules) {
        forgetCalls(predicate);
        program.definitions().put(predicate, rules);
        noteCalls(predicate);
    }
}
