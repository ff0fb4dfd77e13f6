package dev.hornbeam.engine.graph;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The edges of one fixed step: at first as ids, and later as the numbers of nodes. There may be repeats. */
final class Pairs {
    final IntList from;
    final IntList to;

    Pairs(Memory memory) {
        from = new IntList(memory);
        to = new IntList(memory);
    }

    int size() {
        return from.size();
    }

    void add(int first, int second) {
        from.add(first);
        to.add(second);
    }

    void release() {
        from.release();
        to.release();
    }

    /** Adds the head of each solution of a body, for each of the values that its first variable is given, if it is. */
    void addSolutions(Rule rule, List<Literal> order, int @Nullable [] given, Context context) {
        TupleSet seen = rule.positiveAtoms().size() > 1 ? new TupleSet(2, context.budget()) : null;
        Set<Variable> outputs = rule.head().variables();
        BodyLayout layout = new BodyLayout(rule, order, given == null ? Set.of() : outputs, outputs);
        BodyCompiler compiler = new BodyCompiler(layout, context) {
            @Override
            protected Step solution() {
                int[] slots = frame.slots(rule.head().arguments());
                return solution -> {
                    if (seen == null || seen.add(solution, slots)) {
                        add(solution[slots[0]], solution[slots[1]]);
                    }
                };
            }
        };
        Step body = compiler.compile();
        int[] values = compiler.values();
        if (given == null) {
            body.run(values);
        } else {
            int slot = layout.frame.slot(rule.head().argument(0));
            for (int id : given) {
                values[slot] = id;
                body.run(values);
            }
        }
        if (seen != null) {
            seen.clear();
        }
    }
}
