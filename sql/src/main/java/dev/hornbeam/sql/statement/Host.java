package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;

/** What SQL needs of the database around it. */
public interface Host {
    StoredRules program(Structure structure);

    /** Returns the warnings about them. */
    List<Diagnostic> putRules(Transaction transaction, String name, Source rules);

    void dropRules(Transaction transaction, String name);
}
