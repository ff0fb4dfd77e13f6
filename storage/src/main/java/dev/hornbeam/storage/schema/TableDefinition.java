package dev.hornbeam.storage.schema;

import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The structure of a table. Its name is in lower case. Those of its columns and constraints keep their spelling, and match in any case. */
public record TableDefinition(String name, List<TableColumn> columns, List<Constraint> constraints) {
    public static final int MAX_COLUMNS = TableFile.MOST_COLUMNS;
    private static final int MAX_NAME = 128;

    public TableDefinition {
        requireName("table", name);
        if (columns.isEmpty() || columns.size() > MAX_COLUMNS) {
            throw new InputException(
                    Code.BAD_DATA,
                    "table " + name + " would have " + columns.size() + " columns",
                    "give it between 1 and " + MAX_COLUMNS);
        }
        Set<String> seen = new HashSet<>();
        for (TableColumn column : columns) {
            requireName("column", column.name());
            if (!seen.add(folded(column.name()))) {
                throw new InputException(
                                Code.ALREADY_EXISTS,
                                "table " + name + " would have two columns called " + column.name(),
                                "rename one of them; letter case does not tell names apart")
                        .inState("42701");
            }
        }
        for (Constraint constraint : constraints) {
            constraint.columns().forEach(column -> position(name, columns, column));
        }
    }

    /** Refuses a name that could not be shown on one line or be part of a URL's path. */
    public static void requireName(String ofWhat, String name) {
        if (name.isBlank() || name.length() > MAX_NAME || name.chars().anyMatch(Character::isISOControl)) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "this is not a usable name for a " + ofWhat,
                    "use 1 to " + MAX_NAME + " characters, and no control characters");
        }
    }

    /** What two spellings of one name have in common. */
    public static String folded(String name) {
        return Texts.lower(name);
    }

    public boolean hasColumn(String column) {
        return indexOf(columns, column) >= 0;
    }

    public List<String> columnNames() {
        return columns.stream().map(TableColumn::name).toList();
    }

    public int position(String column) {
        return position(name, columns, column);
    }

    public int[] positions(List<String> names) {
        return names.stream().mapToInt(this::position).toArray();
    }

    private static int indexOf(List<TableColumn> columns, String column) {
        for (int position = 0; position < columns.size(); position++) {
            if (columns.get(position).isCalled(column)) {
                return position;
            }
        }
        return -1;
    }

    private static int position(String table, List<TableColumn> columns, String column) {
        int position = indexOf(columns, column);
        if (position < 0) {
            List<String> names = columns.stream().map(TableColumn::name).toList();
            throw new InputException(
                    Code.UNKNOWN_COLUMN,
                    table + " has no column " + column,
                    Spelling.suggest(column, names, "its columns are " + String.join(", ", names)));
        }
        return position;
    }

    public <T extends Constraint> List<T> constraints(Class<T> kind) {
        return constraints.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    public Optional<Constraint.Key> primaryKey() {
        return constraints(Constraint.Key.class).stream()
                .filter(Constraint.Key::primary)
                .findFirst();
    }

    /** The row as this table stores it. Throws if a value does not fit its column. */
    public List<Value> coerce(List<Value> row) {
        Value[] stored = new Value[columns.size()];
        for (int i = 0; i < stored.length; i++) {
            TableColumn column = columns.get(i);
            stored[i] = column.type().coerce(row.get(i), column.name());
            if (column.notNull() && stored[i].isNull()) {
                throw new InputException(
                                Code.NOT_NULL_VIOLATION,
                                "column " + column.name() + " of " + name + " cannot be null",
                                "give it a value")
                        .breaching(new InputException.Breach(name, column.name(), "", ""));
            }
        }
        return Arrays.asList(stored);
    }
}
