package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.util.List;

/** What a checked program knows about one of the user's relations. */
public record Relation(
        Named predicate,
        List<Column> columns,
        List<List<Value>> facts,
        boolean hasTable,
        boolean hasRules,
        boolean isDeclared) {
    public String name() {
        return predicate.name();
    }

    public boolean hasRows() {
        return hasTable || !facts.isEmpty();
    }

    public Stored stored() {
        return new Stored(predicate.name(), predicate.arity());
    }
}
