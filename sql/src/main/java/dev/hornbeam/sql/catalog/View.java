package dev.hornbeam.sql.catalog;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.store.Structure;
import dev.hornbeam.storage.store.Transaction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** A stored query. Its columns are stored with it, so that rules can be checked without binding it. */
public record View(String name, Dialect dialect, List<Output> columns, String sql) {
    /** Stands in the place of a schema. No real one can have this name. */
    public static final String OWN_ROWS = "view.rows";

    private static final String KIND = "view";

    /** {@code source} finds the query's column: its label, with a number from 0 if that is repeated. */
    public record Output(String name, String source, SqlType type) {}

    public static Optional<View> find(String name, Structure structure) {
        return Optional.ofNullable(structure.objects(KIND).get(name)).map(text -> read(name, text));
    }

    public static List<View> all(Structure structure) {
        return structure.objects(KIND).entrySet().stream()
                .map(entry -> read(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** The stored form is {@code DIALECT ("name" "source" KIND precision scale, …) query}. */
    private static View read(String name, String text) {
        Tokens tokens = Tokens.stored("the view " + name, text);
        Dialect dialect = Dialect.valueOf(tokens.next().text());
        List<Output> columns = tokens.parenthesised().split().stream()
                .map(column -> new Output(
                        column.next().unquoted(),
                        column.next().unquoted(),
                        new SqlType(
                                SqlType.Kind.valueOf(column.next().text()),
                                Integer.parseInt(column.next().text()),
                                Integer.parseInt(column.next().text()))))
                .toList();
        return new View(name, dialect, columns, tokens.sql());
    }

    public void store(Transaction transaction) {
        String heading = columns.stream()
                .map(column -> String.join(
                        " ",
                        SqlToken.quote(column.name()),
                        SqlToken.quote(column.source()),
                        column.type().kind().name(),
                        column.type().precision() + " " + column.type().scale()))
                .collect(joining(", "));
        transaction.setObject(KIND, name, Optional.of(dialect + " (" + heading + ") " + sql));
    }

    public static void drop(String name, Transaction transaction) {
        transaction.setObject(KIND, name, Optional.empty());
    }

    public List<SqlToken> query() {
        return Tokens.stored("the view " + name, sql).rest();
    }

    /** A query for its rows, without any that rules add under its name. */
    public Tokens ownRows() {
        return Tokens.stored(
                "the view " + name, "SELECT * FROM " + SqlToken.quote(OWN_ROWS) + "." + SqlToken.quote(name));
    }

    /** As rules see them. */
    public List<Column> ruleColumns() {
        return columns.stream()
                .map(column -> new Column(
                        column.name().toLowerCase(Locale.ROOT), column.type().valueType(), true))
                .toList();
    }

    public static Set<String> namesIn(Structure structure) {
        return structure.objects(KIND).keySet();
    }
}
