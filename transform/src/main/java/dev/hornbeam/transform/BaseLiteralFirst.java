package dev.hornbeam.transform;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.language.logic.Components;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Unifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Pass 6: unfolds each leading derived literal, until every rule begins with a stored relation. It needs the left
 * recursion gone. For a query it does not unfold a join that the rest of the rule would then repeat for each way of
 * making it.
 *
 * <pre>
 * q(X, Y) :- p(X, Z), q(Z, Y).     q(X, Y) :- e(X, W), f(W, Z), q(Z, Y).
 * p(X, Y) :- e(X, W), f(W, Y).
 * </pre>
 */
final class BaseLiteralFirst {
    private final Program program;
    private final Rewriting rewriting;

    /** The final rules of the predicates that may be unfolded into others. */
    private final Map<Predicate, List<Rule>> finished = new HashMap<>();

    private final int budget;
    private int rulesInAll;

    private BaseLiteralFirst(Program program, Rewriting rewriting) {
        this.program = program;
        this.rewriting = rewriting;
        this.rulesInAll = program.rules().size();
        this.budget = rewriting.budget(rulesInAll);
    }

    static Program apply(Program program, Rewriting rewriting) {
        BaseLiteralFirst pass = new BaseLiteralFirst(program, rewriting);
        Map<Predicate, List<Rule>> changes = new LinkedHashMap<>();
        for (Set<Predicate> group : program.groups()) {
            boolean plain = program.isPlain(group);
            boolean onlyComputes = !program.isRecursive(group)
                    && program.rulesOf(group).stream()
                            .allMatch(rule -> rule.aggregates().isEmpty());
            if (!plain && !onlyComputes) {
                continue;
            }
            for (Set<Predicate> set : Components.of(
                    group,
                    member -> program.leftCorners(member).stream()
                            .filter(group::contains)
                            .toList())) {
                set.forEach(member -> changes.put(member, pass.unfold(member)));
                Predicate member = set.iterator().next();
                List<Rule> rules = requireNonNull(changes.get(member));
                if (plain && set.size() == 1 && rules.stream().noneMatch(pass::leadsWithOwnPredicate)) {
                    pass.finished.put(member, rules);
                }
            }
        }
        return program.redefine(changes);
    }

    private boolean leadsWithOwnPredicate(Rule rule) {
        return rule.leadingAtom()
                .filter(first -> program.defines(first.predicate()))
                .isPresent();
    }

    private List<Rule> unfold(Predicate predicate) {
        List<Rule> written = program.rulesOf(predicate);
        List<Rule> done = new ArrayList<>();
        Deque<Rule> open = new ArrayDeque<>(written);
        while (!open.isEmpty()) {
            Rule rule = open.pop();
            Optional<Atom> first = rule.leadingAtom();
            Optional<List<Rule>> callee = first.flatMap(atom -> definition(rule, atom));
            if (callee.isEmpty()) {
                done.add(
                        first.isPresent() && first.get().predicate() instanceof Stored
                                ? moveToFront(rule, first.get())
                                : rule);
                continue;
            }
            for (int i = callee.get().size() - 1; i >= 0; i--) {
                Unifier.unfold(rule, first.get(), callee.get().get(i)).ifPresent(open::push);
            }
            if (rulesInAll - written.size() + done.size() + open.size() > budget
                    || (!open.isEmpty() && open.element().body().size() > Rule.MAX_BODY)) {
                rewriting.overBudget(Pass.BASE_FIRST, List.of(predicate), budget);
                return written;
            }
        }
        List<Rule> tidied = Tidying.tidy(done);
        rulesInAll += tidied.size() - written.size();
        return tidied;
    }

    private Optional<List<Rule>> definition(Rule caller, Atom call) {
        Optional<List<Rule>> rules =
                Optional.ofNullable(finished.get(call.predicate())).or(() -> rewriting.view(call.predicate()));
        boolean repeatsJoin = rules.isPresent()
                && caller.positiveAtoms().size() > 1
                && rules.get().stream().anyMatch(rule -> rule.positiveAtoms().size() > 1);
        if (rules.isPresent() && !(repeatsJoin && rewriting.isForQuery())) {
            return rules;
        } else if (!(call.predicate() instanceof Stored)) {
            String reason = repeatsJoin || !program.defines(call.predicate())
                    ? " is better computed once and shared"
                    : " cannot be unfolded";
            rewriting.passOver(
                    Pass.BASE_FIRST,
                    List.of(caller.predicate()),
                    "the leading " + call.predicate().spelling() + reason);
        }
        return Optional.empty();
    }

    private static Rule moveToFront(Rule rule, Atom first) {
        List<Literal> body = rule.bodyWithout(first);
        body.add(0, first);
        return rule.withBody(body);
    }
}
