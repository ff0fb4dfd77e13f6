package dev.hornbeam.storage.store;

import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** All that a plan depends on. Snapshots share one for as long as only rows change, so it is a cheap key for caches. */
public record Structure(
        NavigableMap<String, Layout> tables,
        NavigableMap<String, String> ruleSets,
        Map<String, NavigableMap<String, String>> objects) {
    /** The kind of object that holds a number. It changes as often as rows do, and so is not part of the structure. */
    public static final String COUNTER = "counter";

    static Structure of(NavigableMap<String, Layout> tables, Map<String, String> sources) {
        NavigableMap<String, String> ruleSets = new TreeMap<>();
        Map<String, NavigableMap<String, String>> objects = new HashMap<>();
        sources.forEach((key, text) -> {
            int tab = key.indexOf('\t');
            if (tab < 0) {
                ruleSets.put(key, text);
            } else if (!SourceEdits.isCounter(key)) {
                objects.computeIfAbsent(key.substring(0, tab), kind -> new TreeMap<>())
                        .put(key.substring(tab + 1), text);
            }
        });
        return new Structure(
                Collections.unmodifiableNavigableMap(tables), Collections.unmodifiableNavigableMap(ruleSets), objects);
    }

    /** The texts of what storage keeps without knowing its meaning, such as views, by their names. */
    public NavigableMap<String, String> objects(String kind) {
        return objects.getOrDefault(kind, Collections.emptyNavigableMap());
    }

    /** A table's definition, and what its columns have held. */
    public record Layout(TableDefinition definition, List<ColumnUse> uses) {
        /** Any number of rows may have null in a key. */
        boolean tellsRowsApart() {
            return definition.constraints().stream()
                    .anyMatch(constraint -> constraint instanceof Constraint.Key key
                            && key.columns().stream()
                                    .noneMatch(column -> uses.get(definition.position(column))
                                            .hasNull()));
        }

        public List<Column> columns() {
            return IntStream.range(0, uses.size())
                    .mapToObj(i -> new Column(
                            definition.columns().get(i).name(),
                            definition.columns().get(i).type().valueType(),
                            uses.get(i).hasNull()))
                    .toList();
        }
    }

    public Schema schema() {
        Map<String, List<Column>> columns = new LinkedHashMap<>();
        tables.forEach((name, layout) -> columns.put(name, layout.columns()));
        return new Schema(
                columns,
                Set.of(),
                name -> !tables.containsKey(name) || !tables.get(name).tellsRowsApart());
    }
}
