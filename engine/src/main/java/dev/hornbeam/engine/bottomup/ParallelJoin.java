package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.language.logic.Expression;
import dev.hornbeam.language.logic.Expression.Call;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Assignment;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Literal.Condition;
import dev.hornbeam.language.logic.Literal.Negation;
import dev.hornbeam.language.order.BodyOrder;
import dev.hornbeam.language.value.Builtin;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Runs a rule on several threads, each of which takes chunks of the first atom's rows. While they run, nothing is added to
 * any relation: each keeps the new rows that it finds, and these go in between spells.
 */
final class ParallelJoin {
    /** Few enough to stay in a core's cache. */
    private static final int ROWS_PER_SPELL = 1 << 16;

    private ParallelJoin() {}

    /** Whether the rule starts with a scan, and touches nothing that only one thread may use. */
    static boolean suits(List<Literal> order, boolean startsWithDelta, Fixpoint fixpoint, Context context) {
        if (order.size() < 2 || !(order.get(0) instanceof Atom first)) {
            return false;
        }
        boolean suits =
                startsWithDelta || first.variables().size() == first.arguments().size();
        for (Literal literal : order) {
            Atom call = BodyOrder.callIn(literal);
            Literal inner = literal instanceof Negation negation ? negation.negated() : literal;
            if (call != null) {
                suits &= fixpoint.relation(call.predicate()) != null
                        || (Context.isWhole(call.predicate())
                                && context.rows(call.predicate()).isInMemory());
            } else {
                suits &= inner instanceof Condition test
                        ? isBuiltIn(test.left()) && isBuiltIn(test.right())
                        : isBuiltIn(((Assignment) inner).value());
            }
        }
        return suits;
    }

    private static boolean isBuiltIn(Expression expression) {
        return !(expression instanceof Call call)
                || (call.operation() instanceof Builtin
                        && call.arguments().stream().allMatch(ParallelJoin::isBuiltIn));
    }

    /** Runs the rule for the rows {@code from} up to {@code to} of its first atom. */
    static void run(DeltaRule rule, int from, int to, Fixpoint fixpoint, Context context) {
        Parallelism parallelism = context.budget().limits().parallelism();
        List<WorkerContext> contexts = Stream.generate(() -> new WorkerContext(context))
                .limit(parallelism.workersFor(to - from))
                .toList();
        List<DeltaRule> copies = contexts.stream().map(rule::copyFor).toList();
        context.work().took(Work.Shortcut.PARALLEL_JOINS);
        fixpoint.catchUpIndexes();
        AtomicLong next = new AtomicLong(from);
        while (next.get() < to) {
            Threads.share(copies.size(), worker -> {
                DeltaRule copy = copies.get(worker);
                while (copy.found().size() < ROWS_PER_SPELL) {
                    long first = next.getAndAdd(parallelism.chunk());
                    if (first >= to) {
                        return;
                    }
                    copy.runOn((int) first, (int) Math.min(to, first + parallelism.chunk()));
                }
            });
            copies.forEach(rule::takeRowsOf);
        }
        for (WorkerContext worker : contexts) {
            context.work().assertionsTouched += worker.work().assertionsTouched;
            worker.budget().release();
        }
    }
}
