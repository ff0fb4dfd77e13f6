package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.logic.Predicate.Stored;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a checked program knows about one of the user's relations.
 *
 * @param tableName the name under which its table, or its kept rows, are opened
 * @param kept the predicate whose kept rows are its table, if that is what they are
 * @param isNumbered whether it is a table with the number of each row as a last column
 */
public record Relation(
        Named predicate,
        List<Column> columns,
        List<List<Value>> facts,
        boolean hasTable,
        String tableName,
        boolean hasRules,
        boolean isDeclared,
        @Nullable Predicate kept,
        boolean isNumbered) {
    /** This table with the number of each row. */
    Relation numbered() {
        List<Column> all = new ArrayList<>(columns);
        all.add(new Column("row", Type.INTEGER, false));
        return new Relation(
                new Named(name(), all.size()), all, facts, hasTable, tableName, hasRules, isDeclared, kept, true);
    }
    /** The name under which the rows of a kept predicate are opened. No table can have it. */
    public static String keptTable(Predicate predicate) {
        return "\t" + (predicate instanceof Named ? predicate.userName() : "\t" + predicate);
    }

    public static boolean isKeptTable(String name) {
        return name.startsWith("\t");
    }

    public boolean isKept() {
        return kept != null;
    }

    public String name() {
        return predicate.name();
    }

    public boolean hasRows() {
        return hasTable || !facts.isEmpty();
    }

    public Stored stored() {
        return new Stored(predicate.name(), predicate.arity(), isNumbered);
    }
}
