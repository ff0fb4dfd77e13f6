package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.algebra.KeySet;
import dev.hornbeam.sql.type.Datums;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The inner side of a hash join. Either it reads all of its source once, or it tells the source which keys are wanted,
 * and reads it again when others are.
 */
public final class HashLookup implements Operator {
    /** In place of the slot of the wanted keys. */
    public static final int WHOLE = -1;

    private static final int FIRST_BATCH = 4096;
    private static final int BATCH_GROWTH = 8;

    private final Operator source;
    private final int[] saved;
    private final Evaluator[] innerKey;
    private final Evaluator[] outerKey;
    private final int wantedSlot;
    private final Memo<Found> memo;

    private static final class Found {
        final Map<Object, List<@Nullable Object[]>> byKey = new HashMap<>();
        final Budget holding;
        KeySet wanted = new KeySet();
        boolean complete;

        Found(Budget holding) {
            this.holding = holding;
        }
    }

    public HashLookup(
            Operator source,
            int[] saved,
            Evaluator[] innerKey,
            Evaluator[] outerKey,
            int wantedSlot,
            BitSet dependsOn) {
        this.source = source;
        this.saved = saved;
        this.innerKey = innerKey;
        this.outerKey = outerKey;
        this.wantedSlot = wantedSlot;
        this.memo = new Memo<>(dependsOn);
    }

    @Override
    public SlotCursor open(StatementFrame frame) {
        @Nullable Object[] values = Evaluator.all(outerKey, frame);
        if (KeySet.hasNull(values)) {
            return SlotCursor.EMPTY;
        }
        Found found = memo.get(frame, Found::new);
        Object key = Datums.keyOfAll(values);
        if (!found.complete && !found.byKey.containsKey(key)) {
            found.wanted.add(values);
            read(frame, found);
        }
        return frame.replay(found.byKey.getOrDefault(key, List.of()).iterator(), saved);
    }

    private void read(StatementFrame frame, Found found) {
        found.complete = wantedSlot == WHOLE;
        if (!found.complete) {
            frame.slots[wantedSlot] = found.wanted;
            for (@Nullable Object[] key : found.wanted.rows()) {
                found.holding.charge(2 * Datums.bytes(key));
                found.byKey.put(Datums.keyOfAll(key), new ArrayList<>());
            }
            found.wanted = new KeySet();
        }
        for (SlotCursor rows = source.open(frame); rows.next(); ) {
            @Nullable Object[] row = frame.save(saved);
            found.holding.charge(2 * Datums.bytes(row));
            found.byKey
                    .computeIfAbsent(Datums.keyOfAll(Evaluator.all(innerKey, frame)), unused -> new ArrayList<>(2))
                    .add(row);
        }
    }

    private void expect(StatementFrame frame) {
        try {
            @Nullable Object[] values = Evaluator.all(outerKey, frame);
            Found found = memo.get(frame, Found::new);
            if (!KeySet.hasNull(values) && !found.byKey.containsKey(Datums.keyOfAll(values))) {
                found.wanted.add(values);
            }
        } catch (InputException undefined) {
            // It is reported if the row does come to the look-up.
        }
    }

    /** Reads rows ahead, so that the look-ups after them can ask for many keys at once. */
    public static Operator announcing(Operator input, int[] saved, List<HashLookup> lookups) {
        Object owner = new Object();
        return frame -> {
            SlotCursor rows = input.open(frame);
            long[] batch = {FIRST_BATCH};
            return SlotCursor.chain(() -> {
                if (batch[0] == 0) {
                    return null;
                }
                RowBuffer ahead = new RowBuffer(frame.execution().holdingOf(owner));
                while (ahead.rows.size() < batch[0] && rows.next()) {
                    ahead.add(frame.save(saved));
                    lookups.forEach(lookup -> lookup.expect(frame));
                }
                batch[0] = ahead.rows.size() < batch[0] ? 0 : batch[0] * BATCH_GROWTH;
                return frame.replay(ahead.rows.iterator(), saved);
            });
        };
    }
}
