package dev.hornbeam.database;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.sql.catalog.View;
import dev.hornbeam.sql.statement.RowChecks;
import dev.hornbeam.sql.statement.Views;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Objects;

/** Keeps a transaction from breaking a stored rule, a view or a CHECK constraint. */
final class Guard implements Transaction.Guard {
    private final Database database;

    Guard(Database database) {
        this.database = database;
    }

    @Override
    public Transaction.RowCheck rowCheck(TableDefinition table, Budget budget) {
        return database.read((snapshot, program) -> RowChecks.of(table, program, snapshot, budget));
    }

    @Override
    public void checkStructure(Structure before, Structure after) {
        if (after.ruleSets().isEmpty() && View.namesIn(after).isEmpty()) {
            return;
        }
        try {
            List<Diagnostic> faults = incomparable(after).stream()
                    .filter(fault -> isInUnchangedRules(fault, before, after))
                    .toList();
            if (!faults.isEmpty()) {
                List<String> known = incomparableBefore(before);
                faults = faults.stream()
                        .filter(fault -> !known.contains(DiagnosticText.of(fault)))
                        .toList();
            }
            if (!faults.isEmpty()) {
                throw new InputException(faults);
            }
        } catch (InputException broken) {
            throw new InputException(broken.diagnostics().stream()
                    .map(error -> blame(error, before, after))
                    .toList());
        }
        if (!View.namesIn(after).isEmpty()) {
            Views.requireWhole(database.program(after));
        }
    }

    private List<Diagnostic> incomparable(Structure structure) {
        return database.program(structure).checked().warnings().stream()
                .filter(warning -> warning.code() == Code.NEVER_COMPARES || warning.code() == Code.MAY_NOT_COMPARE)
                .map(warning -> warning.as(Code.TYPE_MISMATCH))
                .toList();
    }

    /** A fault that is there already holds up no change, nor does one that comes with its rules, as from a backup. */
    private List<String> incomparableBefore(Structure before) {
        return incomparable(before).stream().map(DiagnosticText::of).toList();
    }

    private static boolean isInUnchangedRules(Diagnostic error, Structure before, Structure after) {
        String ruleSet = error.place() == null ? "" : error.place().source().name();
        return Objects.equals(before.ruleSets().get(ruleSet), after.ruleSets().get(ruleSet));
    }

    /** An error in a rule set that has not changed is the fault of the change. */
    private static Diagnostic blame(Diagnostic error, Structure before, Structure after) {
        Span place = error.place();
        if (place == null || !isInUnchangedRules(error, before, after)) {
            return error;
        }
        return new Diagnostic(
                Code.BREAKS_RULE,
                place,
                "this change would break a rule in the rule set "
                        + place.source().name() + ": " + error.message(),
                "change or drop that rule set first; nothing was changed",
                error.notes());
    }
}
