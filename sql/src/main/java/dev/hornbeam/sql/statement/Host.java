package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;

/** What SQL needs of the database around it. */
public interface Host {
    StoredRules program(Structure structure);

    void putRules(Transaction transaction, String name, Source rules);

    void dropRules(Transaction transaction, String name);
}
