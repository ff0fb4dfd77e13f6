package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.logic.Gate;
import dev.hornbeam.language.logic.Predicate.Named;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One of the user's predicates while the program is being read. */
final class PredicateDraft {
    final Named predicate;

    /** Where it got its arity; null if that is from its table. */
    final @Nullable Span place;

    final List<List<Value>> facts = new ArrayList<>();

    /** The columns of its table, if it has one. */
    final @Nullable List<Column> table;

    /** The columns of its {@code :- relation}, if it has one. */
    @Nullable
    List<Column> declared;

    /** The head of its first rule, if it has rules. */
    @Nullable
    Node firstHead;

    boolean isBuiltIn;
    boolean isHidden;
    boolean isInline;

    /** Whether a front end has checked its types. It is then a set, whatever its table holds. */
    boolean isTyped;

    @Nullable
    Gate gate;

    String tableName;

    PredicateDraft(Named predicate, @Nullable Span place, @Nullable List<Column> table) {
        this.predicate = predicate;
        this.place = place;
        this.table = table;
        this.tableName = Schema.tableName(predicate.name());
    }

    Type declaredType(int position) {
        return declared == null ? Type.ANY : declared.get(position).type();
    }

    List<String> columnNames() {
        if (declared != null) {
            return Column.names(declared);
        } else if (table != null) {
            return Column.names(table);
        }
        Set<String> names = new LinkedHashSet<>();
        for (int position = 0; position < predicate.arity(); position++) {
            String name =
                    firstHead == null ? null : variableName(firstHead.children().get(position));
            if (name == null || !names.add(name)) {
                name = Column.defaultName(position);
                while (!names.add(name)) {
                    name += "_";
                }
            }
        }
        return List.copyOf(names);
    }

    /** The variable that is the argument, or that its aggregate ranges over. */
    private static @Nullable String variableName(Node argument) {
        Node inner = ClauseReader.aggregateIn(argument).isPresent()
                ? argument.children().get(0)
                : argument;
        return inner instanceof Node.Var variable && !variable.name().startsWith("_")
                ? variable.name().toLowerCase(Locale.ROOT)
                : null;
    }
}
