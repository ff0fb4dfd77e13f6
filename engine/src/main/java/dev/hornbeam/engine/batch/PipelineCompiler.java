package dev.hornbeam.engine.batch;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.plan.Columns;
import dev.hornbeam.engine.plan.Join;
import dev.hornbeam.engine.plan.JoinStep;
import dev.hornbeam.engine.relation.Extension;
import dev.hornbeam.engine.relation.Index;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.SetIndex;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.logic.Term;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns the steps of a planned join into operators. */
final class PipelineCompiler {
    private final Join join;
    private final @Nullable KeyedSets delta;
    private final Function<Predicate, Extension> relations;
    private final Worker worker;
    private final Wiring wiring;
    private final Set<Variable> bound = new HashSet<>();

    /** By the position of an atom, the set that its scan has opened. */
    private final Map<Integer, SetRegister> opened = new HashMap<>();

    private final List<Runnable> onClose = new ArrayList<>();
    private @Nullable Run packed;

    PipelineCompiler(Join join, @Nullable KeyedSets delta, Function<Predicate, Extension> relations, Worker worker) {
        this.join = join;
        this.delta = delta;
        this.relations = relations;
        this.worker = worker;
        this.wiring = new Wiring(worker);
    }

    Pipeline compile(Sink sink) {
        for (JoinStep step : join.steps()) {
            if (step instanceof JoinStep.Scan scan) {
                scan(scan);
            } else if (step instanceof JoinStep.Test test) {
                test(test);
            } else if (step instanceof JoinStep.Member member) {
                wiring.add(new Contains(requireNonNull(opened.get(member.position())), member.term(), true, wiring));
            } else if (step instanceof JoinStep.Meet meet) {
                meet(meet);
            } else if (step instanceof JoinStep.Evaluate evaluate) {
                evaluate(evaluate);
            } else if (step instanceof JoinStep.Solve solve) {
                wiring.add(new Compute(List.of(solve.inverse()), bound, join.rule(), wiring));
                solve.inverse().addVariables(bound);
            } else {
                wiring.add(new Distinct(packed, wiring));
            }
        }
        wiring.add(new Insert(join, packed, sink, wiring));
        return new Pipeline(wiring.finish(), onClose);
    }

    private void scan(JoinStep.Scan scan) {
        Atom atom = join.atom(scan.position());
        List<Term> key = terms(atom, scan.key());
        List<Term> read = terms(atom, scan.columns());
        // A column whose term has a value already is read into a register of its own, and compared.
        List<Object> registers = new ArrayList<>();
        for (Term term : read) {
            registers.add(term instanceof Variable variable && bound.add(variable) ? variable : new Object());
        }
        if (scan.form() == JoinStep.Form.ROWS) {
            JoinStep.Range range = scan.range();
            Extension relation = relations.apply(atom.predicate());
            Rows rows = range == null ? relation.rows() : relation.orderedBy(range.column(), worker.coding());
            Index index = rows.index(scan.key().toArray(), scan.columns().toArray());
            worker.work().chose(Work.Choice.RANGE_SCANS, range == null ? 0 : 1);
            Object group = new Object();
            wiring.add(new FindKeys(index::findAll, key, group, FindKeys.Keep.FOUND, wiring));
            wiring.add(new ScanRows(
                    index,
                    group,
                    scan.columns().toArray(),
                    registers,
                    atom.predicate() instanceof Stored,
                    range == null ? null : new Bounds(range, wiring),
                    wiring));
        } else {
            KeyedSets source = scan.form() == JoinStep.Form.DELTA
                    ? requireNonNull(delta)
                    : KeyedSets.of(sets(atom, scan.key().union(scan.columns()), scan.setColumn()));
            SetRegister set = new SetRegister(source.sets());
            findSets(source, scan, key, set);
            if (!read.isEmpty()) {
                wiring.add(new ReadKeys(source, set, scan.columns().toArray(), registers, wiring));
            }
            opened.put(scan.position(), set);
        }
        for (int i = 0; i < read.size(); i++) {
            if (!(registers.get(i) instanceof Variable)) {
                wiring.add(new SameIds(registers.get(i), read.get(i), wiring));
            }
        }
    }

    private void findSets(KeyedSets source, JoinStep.Scan scan, List<Term> key, SetRegister set) {
        if (scan.columns().isEmpty() && scan.form() == JoinStep.Form.SETS) {
            wiring.add(new FindKeys(FindKeys.in(source.index()), key, set, FindKeys.Keep.FOUND, wiring));
        } else if (key.isEmpty()) {
            wiring.add(new ScanSets(source, set, wiring));
        } else {
            SetIndex directory = source.index().directory(scan.key().toArray(), worker.scratch());
            SetRegister listed = new SetRegister(directory.sets());
            wiring.add(new FindKeys(FindKeys.in(directory), key, listed, FindKeys.Keep.FOUND, wiring));
            Run run = new Run(wiring.newEntryList());
            wiring.add(new Intersect(List.of(listed), List.of(), List.of(), run, wiring));
            wiring.add(new Unpack(run, set, wiring));
        }
    }

    private void test(JoinStep.Test test) {
        Atom atom = join.atom(test.position());
        boolean negated = join.order().get(test.position()) instanceof Negation;
        FindKeys.Keep keep = negated ? FindKeys.Keep.MISSING : FindKeys.Keep.FOUND;
        List<Term> key = terms(atom, test.key());
        if (test.form() == JoinStep.Form.ROWS) {
            Index index =
                    relations.apply(atom.predicate()).rows().index(test.key().toArray(), new int[0]);
            wiring.add(new FindKeys(withRows(index), key, new Object(), keep, wiring));
        } else if (test.key().contains(test.setColumn())) {
            SetRegister set = open(atom, test.key().without(test.setColumn()), test.setColumn(), negated);
            wiring.add(new Contains(set, atom.argument(test.setColumn()), !negated, wiring));
        } else {
            Columns all = Columns.all(atom.arguments().size()).without(test.setColumn());
            SetIndex index = sets(atom, all, test.setColumn());
            SetIndex keys =
                    test.key().equals(all) ? index : index.directory(test.key().toArray(), worker.scratch());
            wiring.add(new FindKeys(FindKeys.in(keys), key, new Object(), keep, wiring));
        }
    }

    /** Finds only keys that have rows: after deletions, an index may still list a key whose group is empty. */
    private static FindKeys.Finder withRows(Index index) {
        Slice slice = new Slice();
        return (keys, rows, groups) -> {
            index.findAll(keys, rows, groups);
            for (int row = 0; row < rows; row++) {
                if (groups[row] != Index.NO_GROUP) {
                    index.open(groups[row], slice);
                    groups[row] = slice.from() < slice.to() ? groups[row] : Index.NO_GROUP;
                }
            }
        };
    }

    private void meet(JoinStep.Meet meet) {
        List<SetRegister> within = new ArrayList<>();
        for (int position : meet.within()) {
            within.add(requireNonNull(opened.get(position)));
        }
        List<SetRegister> without = new ArrayList<>();
        for (JoinStep.Scan negated : meet.without()) {
            without.add(open(join.atom(negated.position()), negated.key(), negated.setColumn(), true));
        }
        List<Mask> masks = new ArrayList<>();
        for (int position : meet.tests()) {
            masks.add(new Mask(join.order().get(position), meet.variable(), wiring));
        }
        worker.work().chose(Work.Choice.INTERSECTIONS, within.size() > 1 ? 1 : 0);
        Run run = new Run(wiring.newEntryList());
        wiring.add(new Intersect(within, without, masks, run, wiring));
        if (meet.variable().equals(join.packed())) {
            packed = run;
        } else if (meet.binds()) {
            wiring.add(new Unpack(run, meet.variable(), wiring));
            bound.add(meet.variable());
        }
    }

    private void evaluate(JoinStep.Evaluate evaluate) {
        Literal literal = join.order().get(evaluate.position());
        if (BodyOrder.callIn(literal) != null) {
            wiring.add(new CallEach(literal, bound, join.rule(), wiring));
        } else {
            List<Literal> onwards =
                    join.order().subList(evaluate.position(), join.order().size());
            wiring.add(new Compute(
                    literal.computes() && !join.speculates() ? onwards : List.of(literal), bound, join.rule(), wiring));
        }
        literal.addVariables(bound);
    }

    private SetRegister open(Atom atom, Columns key, int setColumn, boolean mayBeMissing) {
        SetIndex index = sets(atom, key, setColumn);
        SetRegister set = new SetRegister(index.sets());
        FindKeys.Keep keep = mayBeMissing ? FindKeys.Keep.ALL : FindKeys.Keep.FOUND;
        wiring.add(new FindKeys(FindKeys.in(index), terms(atom, key), set, keep, wiring));
        return set;
    }

    private SetIndex sets(Atom atom, Columns key, int setColumn) {
        Extension relation = relations.apply(atom.predicate());
        SetIndex index = relation.sets(key.toArray(), setColumn, worker.scratch());
        onClose.add(() -> relation.leave(index));
        return index;
    }

    private static List<Term> terms(Atom atom, Columns columns) {
        List<Term> terms = new ArrayList<>();
        for (int column : columns.toArray()) {
            terms.add(atom.argument(column));
        }
        return terms;
    }
}
