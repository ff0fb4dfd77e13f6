package dev.hornbeam.storage.schema;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A condition on the rows of a table. As in SQL, a key with a null in it is never violated. */
public sealed interface Constraint {
    String name();

    List<String> columns();

    default Constraint withName(String name) {
        if (this instanceof ForeignKey key) {
            return new ForeignKey(name, key.columns, key.target, key.targetColumns, key.onDelete);
        }
        return this instanceof Key key ? new Key(name, key.columns, key.primary) : new Check(name, ((Check) this).sql);
    }

    record Key(String name, List<String> columns, boolean primary) implements Constraint {
        /** Whether it has just these columns, in any order and any letter case. */
        public boolean isOn(List<String> others) {
            return folded(columns).equals(folded(others));
        }

        private static Set<String> folded(List<String> names) {
            return names.stream().map(TableDefinition::folded).collect(Collectors.toSet());
        }
    }

    /** What deleting a row does to the rows that refer to it. The names are stored. */
    enum OnDelete {
        RESTRICT,
        CASCADE,
        SET_NULL
    }

    /** With no {@code targetColumns}, it refers to the target's primary key. */
    record ForeignKey(String name, List<String> columns, String target, List<String> targetColumns, OnDelete onDelete)
            implements Constraint {
        public List<String> columnsIn(TableDefinition targetTable) {
            return targetColumns.isEmpty()
                    ? targetTable.primaryKey().map(Key::columns).orElse(List.of())
                    : targetColumns;
        }
    }

    record Check(String name, String sql) implements Constraint {
        @Override
        public List<String> columns() {
            return List.of();
        }
    }
}
