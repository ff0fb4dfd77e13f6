package dev.hornbeam.storage.store;

import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.stream.IntStream;

/** All that a plan depends on. Snapshots share one for as long as only rows change, so it is a cheap key for caches. */
public record Structure(NavigableMap<String, Layout> tables, NavigableMap<String, String> ruleSets) {
    /** A table's definition, and what its columns have held. */
    public record Layout(TableDefinition definition, List<ColumnUse> uses) {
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
        return new Schema(columns);
    }
}
