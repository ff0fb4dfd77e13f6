package dev.hornbeam.spark.eval;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.bottomup.JoinOrder;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.spark.data.Rows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * A whole recursion that hands one argument, its source, unchanged from each recursive call to the head. Sources are then
 * independent, so each task is sent all the facts and runs the local evaluator on its share of the sources. Nothing is shuffled.
 */
final class ClosureInTasks implements Evaluation.Solver {
    /** A longer row counts as several against the room that an executor has. */
    private static final int CHARACTERS_PER_ROW = 48;

    private final Program group;
    private final int source;
    private final Evaluation evaluation;

    /** The tables of the tasks' program: the finished relations that recursive rules read, and what exit rules give. */
    private final List<LocalClosure.Input> inputs = new ArrayList<>();

    private final List<Rule> rules = new ArrayList<>();
    private final Map<Predicate, Predicate> localNames = new HashMap<>();

    private ClosureInTasks(Program group, int source, Evaluation evaluation) {
        this.group = group;
        this.source = source;
        this.evaluation = evaluation;
    }

    static Optional<Evaluation.Solver> of(Group whole, Evaluation evaluation) {
        Program group = whole.rules();
        List<Rule> recursive = group.rules().stream()
                .filter(rule -> !group.callsIn(rule).isEmpty())
                .toList();
        List<Predicate> read = recursive.stream()
                .flatMap(rule -> rule.atoms().stream())
                .map(Atom::predicate)
                .filter(called -> !group.defines(called))
                .distinct()
                .toList();
        if (recursive.isEmpty()
                || !group.isPlain(group.definitions().keySet())
                || !read.stream().allMatch(Context::isWhole)) {
            return Optional.empty();
        }
        List<Rows> facts = read.stream().map(evaluation::whole).toList();
        long most = evaluation.tuning.executorRows();
        OptionalInt source = sourceOf(group, recursive);
        // Sizes are known, so they rule out large tables before any is read to be weighed.
        if (source.isEmpty() || facts.stream().mapToLong(Rows::size).sum() >= most) {
            return Optional.empty();
        }
        ClosureInTasks closure = new ClosureInTasks(group, source.getAsInt(), evaluation);
        long room =
                most - facts.stream().mapToLong(rows -> weight(rows.packed())).sum();
        return closure.collectStarts(whole, room)
                ? Optional.of(closure.collectFacts(read, recursive))
                : Optional.empty();
    }

    /** The first position at which each recursive call has its head's argument. */
    private static OptionalInt sourceOf(Program group, List<Rule> recursive) {
        int narrowest = group.definitions().keySet().stream()
                .mapToInt(Predicate::arity)
                .min()
                .orElse(0);
        return IntStream.range(0, narrowest)
                .filter(position -> recursive.stream().allMatch(rule -> handsOn(rule, position, group)))
                .findFirst();
    }

    private static boolean handsOn(Rule rule, int position, Program group) {
        return group.callsIn(rule).stream()
                .allMatch(call -> call.argument(position).equals(rule.head().argument(position)));
    }

    /** Runs the exit rules on Spark. False if their rows are too many. */
    private boolean collectStarts(Group whole, long most) {
        long room = most;
        for (Rule exit : group.rules().stream()
                .filter(rule -> group.callsIn(rule).isEmpty())
                .toList()) {
            Solutions solutions = new Solutions(exit, evaluation, predicate -> null);
            boolean any = solutions.solve(
                    JoinOrder.of(
                            whole,
                            exit,
                            -1,
                            evaluation.plan.modes(),
                            predicate -> evaluation.whole(predicate).size()),
                    exit.head().variables());
            JavaRDD<String> starts = any
                    ? solutions.packed(exit.head().arguments())
                    : evaluation.cluster.context().emptyRDD();
            room -= weight(starts);
            if (room < 0) {
                return false;
            }
            List<Term> variables = variables(exit.predicate());
            rules.add(new Rule(
                    new Atom(local(exit.predicate()), variables),
                    List.of(new Atom(addInput(starts, variables.size(), source), variables)),
                    exit.origin()));
        }
        return room >= 0;
    }

    private static long weight(JavaRDD<String> rows) {
        return rows.map(row -> 1L + row.length() / CHARACTERS_PER_ROW).fold(0L, Long::sum);
    }

    private Evaluation.Solver collectFacts(List<Predicate> read, List<Rule> recursive) {
        read.forEach(predicate -> localNames.put(
                predicate,
                addInput(evaluation.whole(predicate).packed(), predicate.arity(), LocalClosure.Input.UNSPLIT)));
        recursive.forEach(rule -> rules.add(rule.rename(this::local)));
        return this;
    }

    private Predicate addInput(JavaRDD<String> rows, int arity, int splitBy) {
        inputs.add(new LocalClosure.Input("t" + inputs.size(), arity, new ArrayList<>(rows.collect()), splitBy));
        return new Predicate.Named("t" + (inputs.size() - 1), arity);
    }

    private Predicate local(Predicate predicate) {
        return localNames.computeIfAbsent(
                predicate, unused -> new Predicate.Named("p" + localNames.size(), predicate.arity()));
    }

    private static List<Term> variables(Predicate predicate) {
        return IntStream.range(0, predicate.arity())
                .<Term>mapToObj(i -> new Variable("X" + i))
                .toList();
    }

    /** The rows are not kept: whoever reads them runs the tasks again. */
    @Override
    public Rows solve(Adorned predicate, JavaRDD<String> keys) {
        Printer printer = new Printer();
        String program = rules.stream().map(printer::rule).collect(joining("\n", ":- null_is_constant.\n", "\n"))
                + group.definitions().keySet().stream()
                        .map(this::local)
                        .map(member -> ":- dynamic " + member.spelling() + "/" + member.arity() + ".\n")
                        .collect(joining())
                + IntStream.range(0, predicate.arity())
                        .mapToObj(i -> "X" + i)
                        .collect(joining(", ", "?- " + local(predicate).spelling() + "(", ")."));
        int tasks = evaluation.cluster.partitions();
        Broadcast<LocalClosure> closure =
                evaluation.cluster.context().broadcast(new LocalClosure(program, inputs, tasks));
        JavaRDD<Integer> shares = evaluation
                .cluster
                .context()
                .parallelize(IntStream.range(0, tasks).boxed().toList(), tasks);
        evaluation.count("closures_in_tasks", 1);
        return new Rows(
                shares.flatMap(share -> closure.value().rows(share)),
                shares.map(share -> closure.value().count(share)).fold(0L, Long::sum),
                null);
    }
}
