package dev.hornbeam.storage.schema;

/** A column of a stored table. {@code defaultSql} is an SQL expression, or empty where the default is null. */
public record TableColumn(String name, SqlType type, boolean notNull, String defaultSql) {
    public TableColumn(String name, SqlType type) {
        this(name, type, false, "");
    }

    /** In any letter case. */
    public boolean isCalled(String other) {
        return TableDefinition.folded(name).equals(TableDefinition.folded(other));
    }

    public TableColumn withName(String other) {
        return new TableColumn(other, type, notNull, defaultSql);
    }

    public TableColumn withNotNull(boolean other) {
        return new TableColumn(name, type, other, defaultSql);
    }
}
