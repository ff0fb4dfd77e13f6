package dev.hornbeam.sql.catalog;

import dev.hornbeam.language.value.Type;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A table, a view or a derived relation, as listings show it. */
public record Listed(String name, boolean isTable, List<TableColumn> columns) {
    /** In the order of their names. */
    public static List<Listed> all(StoredRules rules) {
        Map<String, Listed> all = new TreeMap<>();
        rules.derivedRelations()
                .forEach(relation -> all.put(relation.name(), new Listed(relation.name(), false, columnsOf(relation))));
        View.all(rules.structure())
                .forEach(view -> all.put(
                        view.name(),
                        new Listed(
                                view.name(),
                                false,
                                view.columns().stream()
                                        .map(column -> new TableColumn(column.name(), column.type()))
                                        .toList())));
        rules.structure()
                .tables()
                .forEach((name, layout) ->
                        all.put(name, new Listed(name, true, layout.definition().columns())));
        return List.copyOf(all.values());
    }

    /** A relation with no arguments has one row, which says whether it holds. */
    public static List<TableColumn> columnsOf(dev.hornbeam.language.check.Relation relation) {
        return relation.columns().isEmpty()
                ? List.of(new TableColumn("answer", SqlType.of(Type.BOOLEAN)))
                : relation.columns().stream()
                        .map(column -> new TableColumn(column.name(), SqlType.of(column.type())))
                        .toList();
    }
}
