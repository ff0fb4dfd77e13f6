package dev.hornbeam.engine;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.bottomup.JoinOrder;
import dev.hornbeam.engine.graph.Chains;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Column;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** A plan in words: for each group its method, its rules as they will run, and how each literal is evaluated. */
public final class Explanation {
    private static final long UNKNOWN_SIZE = Integer.MAX_VALUE;

    private final Plan plan;
    private final ToLongFunction<String> tableSizes;
    private final Printer printer = new Printer();
    private final StringBuilder out = new StringBuilder();

    private Explanation(Plan plan, ToLongFunction<String> tableSizes) {
        this.plan = plan;
        this.tableSizes = tableSizes;
    }

    public static String of(Plan plan, ToLongFunction<String> tableSizes) {
        return "?- " + plan.query().text() + ".\n" + groups(plan, tableSizes);
    }

    /** The groups alone, for a plan that will run on tables of any size. */
    public static String ofGroups(Plan plan) {
        return groups(plan, table -> UNKNOWN_SIZE);
    }

    private static String groups(Plan plan, ToLongFunction<String> tableSizes) {
        Explanation explanation = new Explanation(plan, tableSizes);
        for (int i = plan.groups().size() - 1; i >= 0; i--) {
            explanation.group(plan.groups().get(i));
        }
        return explanation.out.toString();
    }

    private void group(Group group) {
        String method = switch (group.method()) {
            case GOAL_TERMINATION -> "goal (goal termination)";
            case SEMI_NAIVE -> "bottom-up (semi-naive)";
            case MAGIC_SETS -> "bottom-up (magic sets)";
            case AGGREGATION -> "bottom-up (grouping)";
            case GREATEST_FIXPOINT -> "bottom-up (greatest fixpoint)";
        };
        out.append('\n')
                .append(group.name())
                .append(": strategy ")
                .append(method)
                .append(", because ")
                .append(group.reason())
                .append('\n');
        Chains.of(group)
                .ifPresent(chains -> out.append("  note: its rules are paths, so it runs as ")
                        .append(chains.splitsBySource() ? "one search for each source" : "products of sparse matrices")
                        .append(", unless it starts from few rows\n"));
        group.passedOver().forEach(note -> out.append("  note: ").append(note).append('\n'));
        for (Rule rule : group.rules().rules()) {
            out.append("  ")
                    .append(printer.rule(rule))
                    .append("  % from ")
                    .append(rule.origin().span())
                    .append('\n');
            boolean inRounds = group.method() == Group.Method.SEMI_NAIVE || group.method() == Group.Method.MAGIC_SETS;
            int[] deltas = IntStream.range(0, rule.body().size())
                    .filter(i -> inRounds
                            && rule.body().get(i) instanceof Atom atom
                            && group.rules().defines(atom.predicate()))
                    .toArray();
            for (int delta : deltas.length == 0 ? new int[] {-1} : deltas) {
                joinOrder(
                        group,
                        rule,
                        inRounds ? JoinOrder.of(group, rule, delta, plan.modes(), this::size) : rule.body(),
                        delta >= 0);
            }
        }
    }

    private void joinOrder(Group group, Rule rule, List<Literal> body, boolean startsWithDelta) {
        boolean called = group.method() != Group.Method.MAGIC_SETS;
        Set<Variable> bound =
                called ? ((Adorned) rule.predicate()).binding().boundVariables(rule.head()) : new HashSet<>();
        for (int i = 0; i < body.size(); i++) {
            Literal literal = body.get(i);
            Atom atom = BodyOrder.callIn(literal);
            String how;
            if (atom == null) {
                how = literal instanceof Assignment assignment
                                && !assignment.target().isBound(bound)
                        ? "compute"
                        : "test";
            } else if (i == 0 && startsWithDelta) {
                how = "new rows of the last round";
            } else {
                how = access(group, atom, Binding.of(atom, bound), literal instanceof Atom && i == body.size() - 1);
            }
            out.append("      ")
                    .append(i + 1)
                    .append(". ")
                    .append(printer.literal(literal, rule))
                    .append(": ")
                    .append(how)
                    .append('\n');
            literal.addVariables(bound);
        }
    }

    private String access(Group group, Atom atom, Binding binding, boolean last) {
        boolean own = group.rules().defines(atom.predicate());
        if (own && group.method() == Group.Method.GREATEST_FIXPOINT) {
            return "assumed until refuted";
        } else if (own && group.method() == Group.Method.GOAL_TERMINATION) {
            List<Term> free = ((Adorned) atom.predicate()).binding().freeArguments(atom);
            boolean filtered = Set.copyOf(free).size() < free.size() || free.size() > binding.freePositions().length;
            return last && !filtered
                    ? "last call, a repeat is terminated"
                    : "call, a repeat waits for the first one's answers";
        } else if (!own && !Context.isWhole(atom.predicate())) {
            return "call with " + columns(atom, ((Adorned) atom.predicate()).binding()) + " bound";
        }
        String rows = size(atom.predicate()) < UNKNOWN_SIZE ? ", " + size(atom.predicate()) + " rows in all" : "";
        return (binding.isAllFree() ? "scan" : "index on " + columns(atom, binding)) + rows;
    }

    private String columns(Atom atom, Binding key) {
        Predicate predicate = atom.predicate() instanceof Adorned adorned ? adorned.of() : atom.predicate();
        boolean named = predicate instanceof Stored || predicate instanceof Named;
        return Arrays.stream(key.boundPositions())
                .mapToObj(i -> named
                        ? plan.program()
                                .relation(predicate.userName())
                                .columns()
                                .get(i)
                                .name()
                        : Column.defaultName(i))
                .collect(joining(", ", "(", ")"));
    }

    /** A derived relation has no size yet, and is taken to be large. */
    private long size(Predicate predicate) {
        if (!(predicate instanceof Stored stored)) {
            return UNKNOWN_SIZE;
        }
        Relation relation = plan.program().relation(stored.name());
        return relation.facts().size()
                + (relation.hasTable() ? tableSizes.applyAsLong(Schema.tableName(stored.name())) : 0);
    }
}
