package dev.hornbeam.engine.batch;

import dev.hornbeam.engine.relation.Entries;

/** Two registers that hold, for each row, where a set of ids begins and ends in a list of entries. */
final class Run {
    final Object from = new Object();
    final Object to = new Object();
    final Entries entries;

    Run(Entries entries) {
        this.entries = entries;
    }
}
