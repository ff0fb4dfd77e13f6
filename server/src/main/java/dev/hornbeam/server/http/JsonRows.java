package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.load.TableLoad;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Loads rows sent as JSON: an array of objects, an array of arrays, or an object with "columns" and "rows" as answers have. */
final class JsonRows {
    private JsonRows() {}

    static LoadReport load(Transaction transaction, String table, JsonNode body, boolean replace) {
        JsonNode rows = body.isObject()
                ? Json.object(body, List.of("columns", "rows", "truncated", "stats", "warnings", "next"))
                        .path("rows")
                : body;
        if (!rows.isArray()) {
            throw Json.wrong("rows", "an array of objects or of arrays");
        }
        Set<String> headings = new LinkedHashSet<>();
        body.path("columns")
                .forEach(column ->
                        headings.add(column.isObject() ? column.path("name").asText() : column.asText()));
        rows.forEach(row -> row.properties().forEach(field -> headings.add(field.getKey())));
        List<String> keys = List.copyOf(headings);
        int width = keys.isEmpty() ? rows.path(0).size() : keys.size();
        List<List<Value>> values = new ArrayList<>();
        for (JsonNode row : rows) {
            if (!row.isObject() && (!row.isArray() || row.size() != width)) {
                throw new InputException(
                        Code.BAD_DATA,
                        "row " + (values.size() + 1) + " is not an object, or an array of " + width + " values",
                        "give every row the same columns");
            }
            values.add(IntStream.range(0, width)
                    .mapToObj(i -> row.isArray() ? row.get(i) : row.get(keys.get(i)))
                    .map(cell -> cell == null ? Value.NULL : Json.value(cell))
                    .toList());
        }
        List<String> names = Names.ofColumns(keys.isEmpty() ? Collections.nCopies(width, "") : keys);
        List<Column> found = IntStream.range(0, width)
                .mapToObj(i -> new Column(
                        names.get(i),
                        Type.named(body.path("columns").path(i).path("type").asText())
                                .orElseGet(() -> typeOf(values, i)),
                        true))
                .toList();
        TableLoad load = new TableLoad(transaction, table, replace);
        Consumer<List<Value>> insert = load.begin(
                values.isEmpty() && keys.isEmpty() ? load.expectedColumns() : found, !keys.isEmpty(), "the body");
        for (int i = 0; i < values.size(); i++) {
            try {
                insert.accept(values.get(i));
            } catch (InputException bad) {
                throw bad.within("row " + (i + 1));
            }
        }
        return load.report(values.size(), List.of());
    }

    private static Type typeOf(List<List<Value>> rows, int column) {
        Set<Type> types = rows.stream()
                .map(row -> row.get(column))
                .filter(value -> !value.isNull())
                .map(Value::type)
                .collect(Collectors.toSet());
        return types.size() == 1
                ? types.iterator().next()
                : types.equals(Set.of(Type.INTEGER, Type.DECIMAL))
                        ? Type.DECIMAL
                        : types.isEmpty() ? Type.ANY : Type.TEXT;
    }
}
