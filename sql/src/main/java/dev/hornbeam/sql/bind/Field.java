package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.catalog.Schemas;

/**
 * A column that names can refer to.
 *
 * @param label what it was called, or EXPR$ and its position if it was called nothing
 * @param name what PostgreSQL calls it, which for a function's result is the function's name
 * @param hidden whether only a name with its table finds it, as for either side of a column of USING
 */
record Field(String table, String label, String name, Expr value, boolean hidden) {
    Field(String table, String name, Expr value) {
        this(table, name, name, value, false);
    }

    Field in(String otherTable) {
        return new Field(otherTable, label, name, value, false);
    }

    Field with(Expr other) {
        return new Field(table, label, name, other, hidden);
    }

    Field labelled(String otherLabel) {
        return new Field(table, otherLabel, name, value, hidden);
    }

    Field hide() {
        return new Field(table, label, name, value, true);
    }

    /** The table may be named with its schema or without. */
    boolean isOf(String qualifier) {
        return table.equalsIgnoreCase(qualifier)
                || Texts.lower(table).endsWith("." + Texts.lower(qualifier))
                || qualifier.equalsIgnoreCase(Schemas.DEFAULT_SCHEMA + "." + table);
    }
}
