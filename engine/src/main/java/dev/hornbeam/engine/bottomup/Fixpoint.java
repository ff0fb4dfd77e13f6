package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Literal;
import dev.hornbeam.language.logic.Literal.Atom;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import dev.hornbeam.language.order.Modes;
import dev.hornbeam.transform.MagicSets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Semi-naive evaluation of one group. With magic sets, each call adds a seed and the rounds go on from where they were. */
public final class Fixpoint implements Solver {
    private final Group group;
    private final Modes modes;
    private final Context context;
    private final long roundLimit;
    private final Map<Predicate, GrowingRelation> relations = new HashMap<>();
    private final Map<Predicate, Entry> entries = new HashMap<>();
    private List<GrowingRelation> grown = new ArrayList<>();
    private List<GrowingRelation> reading = new ArrayList<>();
    private long size;

    /** {@code roundLimit} holds only if the group invents values; other recursions end by themselves. */
    public Fixpoint(Group group, Modes modes, long roundLimit, Context context) {
        this.group = group;
        this.modes = modes;
        this.context = context;
        this.roundLimit = group.inventsValues() ? roundLimit : Long.MAX_VALUE;
        group.rules()
                .definitions()
                .forEach((predicate, rules) -> relations.put(
                        predicate,
                        new GrowingRelation(
                                predicate.arity(),
                                rules.isEmpty() ? Map.of() : rules.get(0).aggregates(),
                                context)));
        for (Rule rule : group.rules().rules()) {
            boolean isExit = true;
            for (int position = 0; position < rule.body().size(); position++) {
                GrowingRelation read =
                        rule.body().get(position) instanceof Atom atom ? relation(atom.predicate()) : null;
                if (read != null) {
                    read.readers.add(new DeltaRule(rule, position, this, context));
                    isExit = false;
                }
            }
            if (isExit) {
                new DeltaRule(rule, -1, this, context).run();
            }
        }
        runRounds();
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        Entry entry = entries.computeIfAbsent(predicate, unused -> new Entry(predicate));
        if (entry.wanted != null && add(entry.wanted, key, entry.keySlots)) {
            runRounds();
        }
        GrowingRelation relation = entry.relation;
        ChainIndex index = key.length == 0 ? null : relation.index(predicate.binding());
        return new Cursor() {
            private int next = index == null ? relation.rows.size() - 1 : index.newest(key, entry.keySlots);

            @Override
            public boolean next(int[] row) {
                while (next != ChainIndex.END) {
                    int found = next;
                    next = index == null ? found - 1 : index.olderThan(found);
                    if (relation.isCurrent(found)) {
                        System.arraycopy(relation.rows.array(), found * row.length, row, 0, row.length);
                        return true;
                    }
                }
                return false;
            }
        };
    }

    @Override
    public Rows all(Adorned predicate, Memory memory) {
        return group.method() == Group.Method.SEMI_NAIVE
                ? requireNonNull(relation(predicate)).finish()
                : Solver.super.all(predicate, memory);
    }

    @Nullable
    GrowingRelation relation(Predicate predicate) {
        return relations.get(predicate);
    }

    /** Until the next round, look-ups then change nothing. */
    void catchUpIndexes() {
        relations.values().forEach(GrowingRelation::catchUpIndexes);
    }

    /** The number of rows in the whole group. */
    long size() {
        return size;
    }

    List<Literal> order(Rule rule, int deltaPosition) {
        return JoinOrder.of(group, rule, deltaPosition, modes, predicate -> {
            GrowingRelation own = relation(predicate);
            return own != null ? own.rows.size() : context.rows(predicate).size();
        });
    }

    boolean add(GrowingRelation relation, int[] frame, int[] slots) {
        if (!relation.add(frame, slots)) {
            return false;
        }
        size++;
        if (relation.hasJustGrown()) {
            grown.add(relation);
        }
        return true;
    }

    public static LimitException tooManyRounds(Group group, long limit) {
        return new LimitException(
                Code.ROUND_LIMIT,
                null,
                "the recursion in " + group.name() + " was still finding new values after " + limit + " rounds",
                "bound it with a test such as N < 100, or raise --max-rounds");
    }

    private void runRounds() {
        for (long round = 1; !grown.isEmpty(); round++) {
            if (round > roundLimit) {
                throw tooManyRounds(group, roundLimit);
            }
            context.work().rounds++;
            List<GrowingRelation> delta = grown;
            grown = reading;
            reading = delta;
            delta.forEach(GrowingRelation::startRound);
            for (GrowingRelation relation : delta) {
                relation.readers.forEach(DeltaRule::run);
            }
            delta.forEach(GrowingRelation::endRound);
            delta.clear();
        }
    }

    /** What a call of one predicate needs. */
    private final class Entry {
        final GrowingRelation relation;
        final @Nullable GrowingRelation wanted;
        final int[] keySlots;

        Entry(Adorned predicate) {
            relation = requireNonNull(relation(predicate));
            wanted = relation(MagicSets.wanted(predicate));
            keySlots = TupleSet.firstSlots(predicate.binding().boundPositions().length);
        }
    }
}
