package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.batch.Sink;
import dev.hornbeam.engine.relation.SetScratch;

/** Where the rows of one predicate go while its group runs. */
sealed interface Target extends Sink permits GrowingRelation, GroupTotals {
    /** An empty target of the same kind for one thread, which leaves this one as it is. */
    Target newOutbox();

    /** Takes in the rows of an outbox, or of a like target from another block. Returns how many were new. */
    long absorb(Target other, WorkerPool pool);

    /** How many keys it holds. */
    int keyCount();

    void clear(SetScratch scratch);

    void release(SetScratch scratch);
}
