package dev.hornbeam.sql.catalog;

import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;

/** A check or a default. It means what it did to whoever made it, so its dialect is stored with it, as a comment in front. */
public record StoredExpression(Dialect dialect, String sql) {
    /** No expression begins with a comment of its own, since those are left out when it is stored. */
    private static final String MARK = "/*" + Dialect.POSTGRESQL + "*/";

    /** Its text is empty if the column has none. */
    public static StoredExpression defaultOf(TableColumn column) {
        return read(column.defaultSql());
    }

    public static StoredExpression of(Constraint.Check check) {
        return read(check.sql());
    }

    private static StoredExpression read(String stored) {
        return stored.startsWith(MARK)
                ? new StoredExpression(Dialect.POSTGRESQL, stored.substring(MARK.length()))
                : new StoredExpression(Dialect.HORNBEAM, stored);
    }

    public String stored() {
        return dialect == Dialect.POSTGRESQL && !sql.isEmpty() ? MARK + sql : sql;
    }
}
