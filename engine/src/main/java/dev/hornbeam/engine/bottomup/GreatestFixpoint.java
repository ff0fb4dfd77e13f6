package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.join.CalledRule;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Program;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Evaluates a coinductive group. The literals outside the group make each rule ground, so a call unfolds into a finite
 * graph of ground atoms. All are assumed to hold, and those without support are then refuted, in linear time.
 */
public final class GreatestFixpoint implements Solver {
    private final Context context;
    private final Supports supports;
    private final Map<Predicate, Atoms> byPredicate = new HashMap<>();
    private final Deque<Atoms> withUnexpanded = new ArrayDeque<>();

    public GreatestFixpoint(Program group, Context context) {
        this.context = context;
        this.supports = new Supports(context.budget());
        group.definitions().keySet().forEach(predicate -> byPredicate.put(predicate, new Atoms((Adorned) predicate)));
        for (Rule rule : group.rules()) {
            List<Atom> premises = rule.positiveAtoms().stream()
                    .filter(atom -> group.defines(atom.predicate()))
                    .toList();
            List<Literal> outside = rule.body().stream()
                    .filter(literal -> !premises.contains(literal))
                    .toList();
            Set<Variable> outputs = rule.head().variables();
            premises.forEach(premise -> premise.addVariables(outputs));
            atoms(rule.predicate())
                    .rules
                    .add(new CalledRule(new Instances(BodyLayout.called(rule, outside, outputs), premises)));
        }
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        Atoms atoms = atoms(predicate);
        if (atoms.ground) {
            int atom = atoms.intern(key, atoms.allSlots);
            decide();
            return supports.holds(atom) ? Cursor.ofOneRow() : row -> false;
        }
        return atoms.calls.open(
                key,
                atoms.tuples,
                () -> {
                    atoms.expand(key);
                    decide();
                },
                (tuple, row) -> {
                    atoms.copy(tuple, row);
                    return supports.holds(atoms.atomOfTuple.get(tuple));
                });
    }

    private void decide() {
        while (!withUnexpanded.isEmpty()) {
            Atoms atoms = withUnexpanded.remove();
            int[] goal = new int[atoms.allSlots.length];
            for (; atoms.expanded < atoms.tuples.size(); atoms.expanded++) {
                atoms.copy(atoms.expanded, goal);
                atoms.expand(goal);
            }
        }
        supports.settle();
    }

    private Atoms atoms(Predicate predicate) {
        return requireNonNull(byPredicate.get(predicate));
    }

    /** The atoms of one predicate. If it is called ground, each atom is also a goal to expand. */
    private final class Atoms {
        final boolean ground;
        final int[] allSlots;
        final TupleSet tuples;
        final IntList atomOfTuple = new IntList(context.budget());
        final CallRanges calls;
        final List<CalledRule> rules = new ArrayList<>();
        int expanded;

        Atoms(Adorned predicate) {
            ground = predicate.binding().isAllBound();
            allSlots = TupleSet.firstSlots(predicate.arity());
            tuples = new TupleSet(predicate.arity(), context.budget());
            calls = new CallRanges(predicate, context.budget());
        }

        int intern(int[] frame, int[] slots) {
            int tuple = tuples.intern(frame, slots);
            if (tuple == atomOfTuple.size()) {
                atomOfTuple.add(supports.newAtom());
                if (ground && tuple == expanded) {
                    withUnexpanded.add(this);
                }
            }
            return atomOfTuple.get(tuple);
        }

        void copy(int tuple, int[] row) {
            System.arraycopy(tuples.array(), tuple * row.length, row, 0, row.length);
        }

        void expand(int[] goal) {
            context.budget().spend(1);
            context.work().goalsExpanded++;
            rules.forEach(rule -> rule.run(goal, 0));
        }
    }

    /** Turns each solution of the literals outside the group into an instance of the rule. */
    private final class Instances extends BodyCompiler {
        private final List<Atom> premises;

        Instances(BodyLayout layout, List<Atom> premises) {
            super(layout, GreatestFixpoint.this.context);
            this.premises = premises;
        }

        @Override
        protected Step solution() {
            Atoms heads = atoms(rule.predicate());
            int[] headSlots = frame.slots(rule.head().arguments());
            Atoms[] relations =
                    premises.stream().map(premise -> atoms(premise.predicate())).toArray(Atoms[]::new);
            int[][] slots = premises.stream()
                    .map(premise -> frame.slots(premise.arguments()))
                    .toArray(int[][]::new);
            int[] premiseAtoms = new int[slots.length];
            Work.Yield derived = context.work().yieldOf(rule);
            return solution -> {
                for (int i = 0; i < slots.length; i++) {
                    premiseAtoms[i] = relations[i].intern(solution, slots[i]);
                }
                supports.addInstance(heads.intern(solution, headSlots), premiseAtoms);
                derived.add(1);
            };
        }
    }
}
