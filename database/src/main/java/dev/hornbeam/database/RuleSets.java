package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Changes to the stored rule sets, within a transaction. */
public final class RuleSets {
    private RuleSets() {}

    /** Stores the source under the name, and returns the warnings about it. */
    public static List<Diagnostic> put(Database database, Transaction transaction, String name, Source source) {
        Budget memory = transaction.budget().part();
        try {
            return put(database, transaction, name, source, memory);
        } finally {
            memory.release();
        }
    }

    private static List<Diagnostic> put(
            Database database, Transaction transaction, String name, Source source, Meter meter) {
        String key = Texts.lower(name);
        Snapshot snapshot = transaction.snapshot();
        StoredProgram stored = database.program(snapshot.structure());
        ParsedSource parsed = RuleDialect.parse(source, meter).withoutQuestions();
        List<ParsedSource> all = new ArrayList<>(stored.sources());
        all.removeIf(other -> other.source().name().equals(key));
        all.add(parsed);
        transaction.setRules(key, Optional.of(source.text()));
        // Checked here as well as by the transaction, so that errors name the user's file.
        try {
            return Checker.check(all, new Checker.Given(stored.schema(), Map.of(), Map.of(), meter)).warnings().stream()
                    .filter(warning -> isIn(warning, parsed.source()))
                    .toList();
        } catch (InputException errors) {
            if (errors.diagnostics().stream().anyMatch(error -> isIn(error, parsed.source()))) {
                throw errors;
            }
            return List.of();
        }
    }

    public static void drop(Transaction transaction, String name) {
        text(transaction.snapshot().structure(), name);
        transaction.setRules(Texts.lower(name), Optional.empty());
    }

    public static Optional<String> find(Structure structure, String name) {
        return Optional.ofNullable(structure.ruleSets().get(Texts.lower(name)));
    }

    public static String text(Structure structure, String name) {
        return find(structure, name)
                .orElseThrow(() -> new InputException(
                        Code.NOT_FOUND,
                        "there is no rule set called " + name,
                        Spelling.suggest(
                                name, structure.ruleSets().keySet(), "hornbeam rules list shows those there are")));
    }

    private static boolean isIn(Diagnostic diagnostic, Source source) {
        return diagnostic.place() != null && diagnostic.place().source() == source;
    }
}
