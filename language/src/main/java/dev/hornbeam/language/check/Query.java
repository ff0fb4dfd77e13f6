package dev.hornbeam.language.check;

import dev.hornbeam.language.logic.Binding;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import java.util.List;

/**
 * A checked query.
 *
 * @param variables the columns of {@code predicate}; a query with none asks whether it holds
 * @param text the goal as written, without {@code ?-} and the full stop
 */
public record Query(Predicate predicate, List<Column> variables, String text) {
    public Adorned goal() {
        return new Adorned(predicate, Binding.allFree(predicate.arity()));
    }

    /** The columns that the user sees. */
    public List<Column> columns() {
        return variables.isEmpty() ? List.of(new Column("answer", Type.BOOLEAN, false)) : variables;
    }
}
