package dev.hornbeam.sql.type;

/** The few spellings in which Hornbeam differs from PostgreSQL by design. docs/sql.md lists them. */
public enum Dialect {
    HORNBEAM,
    POSTGRESQL
}
