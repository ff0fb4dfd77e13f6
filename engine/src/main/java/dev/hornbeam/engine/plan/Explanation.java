package dev.hornbeam.engine.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Predicate.Helper;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Role;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A plan in words: for each group its method, its rules as they will run, and the steps of each. */
public final class Explanation {
    private final Plan plan;
    private final @Nullable ToLongFunction<String> tableSizes;
    private final Estimates estimates;
    private final Map<Predicate, Layout> layouts = new HashMap<>();
    private final IdentityHashMap<Variant, Join> joins = new IdentityHashMap<>();
    private final Printer printer = new Printer();
    private final StringBuilder out = new StringBuilder();

    private Explanation(Plan plan, Statistics statistics, @Nullable ToLongFunction<String> tableSizes) {
        this.plan = plan;
        this.tableSizes = tableSizes;
        this.estimates = Estimates.of(plan.program(), plan.program().normalised(), KeptReads.sizes(plan, statistics));
    }

    /** Shows each join as it last ran, or else as the estimates suggest. */
    public static String of(Plan plan, Statistics statistics, ToLongFunction<String> tableSizes) {
        return "?- " + plan.query().text() + ".\n" + new Explanation(plan, statistics, tableSizes).write();
    }

    /** The groups alone, without the sizes of their tables. */
    public static String ofGroups(Plan plan, Statistics statistics) {
        return new Explanation(plan, statistics, null).write();
    }

    /** Plans a stage from what is expected of its inputs. Lower stages must have been. */
    private void foresee(Stage stage) {
        Layout.Source inputs = predicate -> !predicate.isWhole()
                ? null
                : layouts.computeIfAbsent(
                        predicate, unused -> new Layout(estimates.ofWritten(predicate), Layout.TABLE, 1, true, false));
        Estimates own = stage.setColumns().estimates(inputs);
        Map<Predicate, Integer> setColumns = stage.setColumns().expected(inputs);
        setColumns.forEach((predicate, column) -> layouts.put(
                predicate,
                new Layout(
                        predicate.isWhole() ? own.of(predicate) : SetColumns.REACHED_BY_CALLS,
                        column,
                        1,
                        true,
                        false)));
        for (Stage.Stratum stratum : stage.strata()) {
            Program rules = stratum.group().rules();
            Layout.Source all = predicate -> {
                Layout known = setColumns.containsKey(predicate) ? layouts.get(predicate) : null;
                return known == null
                        ? inputs.of(predicate)
                        : new Layout(
                                known.profile(),
                                known.setColumn(),
                                1,
                                false,
                                !rules.aggregated(predicate).isEmpty());
            };
            for (Variant variant : stratum.variants()) {
                joins.put(
                        variant,
                        Objects.requireNonNullElseGet(
                                variant.latest(), () -> variant.estimate(all, true, Experience.NONE)));
            }
        }
    }

    private String write() {
        plan.stages().forEach(this::foresee);
        Map<Predicate, Stage> stageOf = new HashMap<>();
        plan.stages().forEach(stage -> stage.predicates().forEach(predicate -> stageOf.put(predicate, stage)));
        Set<Stage> written = Collections.newSetFromMap(new IdentityHashMap<>());
        for (int i = plan.groups().size() - 1; i >= 0; i--) {
            Group group = plan.groups().get(i);
            Stage stage = stageOf.get(group.predicates().iterator().next());
            if (stage == null) {
                heading(group);
                group.rules().rules().forEach(rule -> calledRule(group, rule));
            } else if (written.add(stage)) {
                stage(stage);
                stage.inputs().stream()
                        .filter(input -> input instanceof Helper helper && helper.role() == Role.SEED)
                        .forEach(seeds -> stage(requireNonNull(stageOf.get(seeds))));
            }
        }
        if (joins.values().stream().anyMatch(join -> join.assumed().size() > 1)) {
            out.append(
                    "\nA join is ordered when it runs, from the true sizes of its relations, and again as they grow.\n");
        }
        if (plan.walk() != null) {
            out.append("\nFrom one start, these goals run as one search of a graph.\n");
        }
        plan.keptNotes().forEach(note -> out.append("\n" + note + "\n"));
        if (plan.alternatives().goalsMayBeTooMany() && plan.walk() == null) {
            out.append("\nIf the goals do more work than the tables explain, the relations are computed whole.\n");
        }
        return out.toString();
    }

    private void heading(Group group) {
        String method = switch (group.method()) {
            case GOAL_TERMINATION -> "goal (goal termination)";
            case SEMI_NAIVE -> "bottom-up (semi-naive)";
            case MAGIC_SETS -> "bottom-up (magic sets)";
            case AGGREGATION -> "bottom-up (grouping)";
            case GREATEST_FIXPOINT -> "bottom-up (greatest fixpoint)";
            case SETTLING -> "bottom-up (fact by fact, in the order of their dependencies)";
        };
        out.append('\n' + group.name() + ": strategy " + method + ", because " + group.reason() + '\n');
        group.passedOver().forEach(note -> note(note.toString()));
    }

    private void note(String text) {
        out.append("  note: ").append(text).append('\n');
    }

    private void stage(Stage stage) {
        Stage.Shortcut shortcut = stage.shortcut();
        if (shortcut != null) {
            heading(shortcut.group());
            note("its rules are paths, so it runs as "
                    + (shortcut.bySource() ? "one search for each source" : "products of sparse matrices"));
            shortcut.group().rules().rules().forEach(this::rule);
            out.append("\nIf it starts from few rows, or reads a table that is not in memory, it runs like this:\n");
        }
        for (int i = stage.strata().size() - 1; i >= 0; i--) {
            Stage.Stratum stratum = stage.strata().get(i);
            heading(stratum.group());
            splitNote(stage, stratum, i == stage.strata().size() - 1);
            if (stratum.agenda() != Stage.Agenda.WORKLIST) {
                note(
                        stratum.agenda() == Stage.Agenda.BEST_FIRST
                                ? "the best values are followed up first, unless a rule turns out to improve on them"
                                : "each round sees only what earlier rounds found");
            }
            for (Predicate predicate : stratum.group().predicates()) {
                if (predicate.arity() > 1
                        && stratum.group().rules().aggregated(predicate).isEmpty()) {
                    note(printer.name(predicate) + " is held as sets of "
                            + columns(
                                    predicate,
                                    requireNonNull(layouts.get(predicate)).setColumn()));
                }
            }
            for (Rule rule : stratum.group().rules().rules()) {
                rule(rule);
                stratum.variants().stream()
                        .filter(variant -> variant.rule().equals(rule))
                        .forEach(variant -> join(requireNonNull(joins.get(variant))));
            }
        }
    }

    private void splitNote(Stage stage, Stage.Stratum stratum, boolean isLast) {
        Stage.Split split = stage.split();
        Predicate first = stratum.group().predicates().iterator().next();
        if (split != null) {
            Integer column = split.columns().get(first);
            note((column == null
                            ? "it gathers its rows from the blocks of keys in " + printer.name(split.keys())
                            : "it is split by " + columns(first, column) + " of " + printer.name(first)
                                    + ", and runs for one block of keys at a time")
                    + (isLast ? "" : ", which is then forgotten"));
        }
    }

    private void rule(Rule rule) {
        out.append("  " + printer.rule(rule) + "  % from " + rule.origin().span() + '\n');
    }

    private void step(int number, String what, String how) {
        out.append("      " + number + ". " + what + ": " + how + '\n');
    }

    private void join(Join join) {
        int number = 0;
        for (JoinStep step : join.steps()) {
            number++;
            if (step instanceof JoinStep.Scan scan) {
                Predicate predicate = join.atom(scan.position()).predicate();
                String sets = scan.setColumn() < 0 ? "" : ", as sets of " + columns(predicate, scan.setColumn());
                String how = scan.form() == JoinStep.Form.DELTA
                        ? "new rows"
                        : lookUp(predicate, scan.key().toArray());
                JoinStep.Range range = scan.range();
                String within = range == null
                        ? ""
                        : (range.only() == null
                                        ? ", in"
                                        : ", the " + range.only().id() + " of") + " a range of "
                                + columns(predicate, range.column());
                step(number, literal(join, scan.position()), how + sets + within);
            } else if (step instanceof JoinStep.Test test) {
                step(
                        number,
                        literal(join, test.position()),
                        "test, by "
                                + lookUp(
                                        join.atom(test.position()).predicate(),
                                        test.key().toArray()));
            } else if (step instanceof JoinStep.Member member) {
                step(number, literal(join, member.position()), "test in its set");
            } else if (step instanceof JoinStep.Meet meet) {
                meet(number, meet, join);
            } else if (step instanceof JoinStep.Solve solve) {
                step(number, literal(join, solve.position()), "compute backwards");
            } else if (step instanceof JoinStep.Evaluate evaluate) {
                Literal literal = join.order().get(evaluate.position());
                Atom call = BodyOrder.callIn(literal);
                step(
                        number,
                        literal(join, evaluate.position()),
                        call != null ? call(call) : literal instanceof Assignment ? "compute" : "test");
            } else {
                step(number, "the bindings so far", "repeats are dropped");
            }
        }
    }

    private void meet(int number, JoinStep.Meet meet, Join join) {
        List<Integer> positions = new ArrayList<>(meet.within());
        meet.without().forEach(negated -> positions.add(negated.position()));
        positions.addAll(meet.tests());
        String which = meet.variable().equals(join.packed())
                ? "all values at once"
                : meet.binds() ? "each value" : "any one value";
        step(
                number,
                meet.variable().name(),
                which + " that "
                        + positions.stream()
                                .map(position -> literal(join, position))
                                .collect(joining(" and ")) + (positions.size() == 1 ? " allows" : " allow"));
    }

    private String literal(Join join, int position) {
        return printer.literal(join.order().get(position), join.rule());
    }

    private void calledRule(Group group, Rule rule) {
        rule(rule);
        Set<Variable> bound = ((Adorned) rule.predicate()).binding().boundVariables(rule.head());
        for (int i = 0; i < rule.body().size(); i++) {
            Literal literal = rule.body().get(i);
            Atom atom = BodyOrder.callIn(literal);
            String how;
            if (atom == null) {
                how = literal instanceof Assignment assignment
                                && !assignment.target().isBound(bound)
                        ? "compute"
                        : "test";
            } else {
                how = access(
                        group,
                        atom,
                        Binding.of(atom, bound),
                        literal instanceof Atom && i == rule.body().size() - 1);
            }
            step(i + 1, printer.literal(literal, rule), how);
            literal.addVariables(bound);
        }
    }

    private String access(Group group, Atom atom, Binding binding, boolean last) {
        if (!group.rules().defines(atom.predicate())) {
            return atom.predicate().isWhole()
                    ? lookUp(atom.predicate(), binding.boundPositions())
                    : binding.equals(((Adorned) atom.predicate()).binding())
                            ? call(atom)
                            : call(atom) + ", whose answers are kept and looked up by "
                                    + columns(atom.predicate(), binding.boundPositions());
        } else if (group.method() == Group.Method.GREATEST_FIXPOINT) {
            return "assumed until refuted";
        } else if (group.method() == Group.Method.SETTLING) {
            return "settled first";
        }
        List<Term> free = ((Adorned) atom.predicate()).binding().freeArguments(atom);
        boolean filtered = Set.copyOf(free).size() < free.size() || free.size() > binding.freePositions().length;
        return last && !filtered
                ? "last call, a repeat is terminated"
                : "call, a repeat waits for the first one's answers";
    }

    private String call(Atom atom) {
        return "call with "
                + columns(
                        atom.predicate(), ((Adorned) atom.predicate()).binding().boundPositions()) + " bound";
    }

    private String lookUp(Predicate predicate, int[] key) {
        String how = key.length == 0 ? "scan" : "index on " + columns(predicate, key);
        if (tableSizes == null || !(predicate instanceof Stored stored)) {
            return how;
        }
        Relation relation = plan.program().relation(stored.name());
        if (relation.isKept()) {
            return how + ", of its kept rows if it has them";
        }
        long rows = relation.facts().size() + (relation.hasTable() ? tableSizes.applyAsLong(relation.tableName()) : 0);
        return how + ", " + rows + " rows in all";
    }

    private String columns(Predicate read, int... positions) {
        Predicate predicate = CallCosts.unadorned(read);
        boolean named = predicate instanceof Stored || predicate instanceof Named;
        return Arrays.stream(positions)
                .mapToObj(i -> named
                        ? plan.program().relation(predicate).columns().get(i).name()
                        : Column.defaultName(i))
                .collect(joining(", ", "(", ")"));
    }
}
