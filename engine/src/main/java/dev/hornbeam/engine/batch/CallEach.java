package dev.hornbeam.engine.batch;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.BodyCompiler;
import dev.hornbeam.engine.join.BodyLayout;
import dev.hornbeam.engine.join.Step;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.logic.Term.Variable;
import dev.hornbeam.language.order.BodyOrder;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Calls a lower group's predicate with each row's bindings, and expands the row into the answers. */
final class CallEach extends Expansion {
    private static final int STACK_FRAMES_OF_A_BATCH = 24;

    private final Adorned callee;
    private final int[][] arguments;
    private final RowFrame frame;
    private final Step call;
    private final int[] resultSlots;
    private final int[][] results;
    private int row;
    private int count;

    CallEach(Literal literal, Set<Variable> bound, Rule rule, Wiring wiring) {
        super(wiring);
        Atom atom = requireNonNull(BodyOrder.callIn(literal));
        this.callee = (Adorned) atom.predicate();
        this.arguments = wiring.readAll(callee.binding().boundArguments(atom));
        Set<Variable> given = literal.variables();
        given.retainAll(bound);
        Set<Variable> found = literal.variables();
        found.removeAll(bound);
        List<Variable> occurrences = rule.occurrences();
        found.removeIf(variable -> Collections.frequency(occurrences, variable) == 1);
        BodyLayout layout = new BodyLayout(rule, List.of(literal), given, found);
        BodyCompiler compiler = new BodyCompiler(layout, worker) {

            @Override
            protected Step solution() {
                return CallEach.this::answer;
            }
        };
        this.frame = new RowFrame(layout.frame, compiler.values(), given, wiring);
        this.call = compiler.compile();
        this.resultSlots = layout.frame.slots(found);
        wiring.beginLayer();
        this.results = found.stream().map(wiring::write).toArray(int[][]::new);
    }

    @Override
    boolean canDrive() {
        return false;
    }

    @Override
    void run(int rows) {
        worker.descend(STACK_FRAMES_OF_A_BATCH, () -> worker.solver(callee).expect(callee, arguments, rows));
        count = 0;
        for (row = 0; row < rows; row++) {
            call.run(frame.load(row));
        }
        flush(count);
    }

    private void answer(int[] values) {
        for (int i = 0; i < results.length; i++) {
            results[i][count] = values[resultSlots[i]];
        }
        parents[count++] = row;
        if (count == parents.length) {
            count = 0;
            flush(parents.length);
        }
    }
}
