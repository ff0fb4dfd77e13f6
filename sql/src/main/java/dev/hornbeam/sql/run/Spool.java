package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import java.util.BitSet;

/** Keeps an operator's rows for any number of readers, and works them out only as far as one has read. */
public final class Spool {
    private final Operator source;
    private final int[] saved;
    private final Memo<Progress> memo;

    public Spool(Operator source, int[] saved, BitSet dependsOn) {
        this.source = source;
        this.saved = saved;
        this.memo = new Memo<>(dependsOn);
    }

    public Operator into(int[] slots) {
        return frame -> {
            Progress progress = memo.get(frame, holding -> new Progress(frame.copy(), holding));
            int[] position = {0};
            return () -> {
                frame.execution().budget.spend(1);
                if (!progress.reaches(position[0])) {
                    return false;
                }
                frame.restore(slots, progress.buffer.rows.get(position[0]++));
                return true;
            };
        };
    }

    private final class Progress {
        final RowBuffer buffer;
        private final StatementFrame own;
        private final SlotCursor cursor;
        private boolean ended;

        Progress(StatementFrame own, Budget holding) {
            this.own = own;
            this.buffer = new RowBuffer(holding);
            this.cursor = source.open(own);
        }

        boolean reaches(int position) {
            if (position == buffer.rows.size() && !ended) {
                ended = !cursor.next();
                if (!ended) {
                    buffer.add(own.save(saved));
                }
            }
            return position < buffer.rows.size();
        }
    }
}
