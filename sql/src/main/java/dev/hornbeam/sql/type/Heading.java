package dev.hornbeam.sql.type;

import dev.hornbeam.language.value.Column;
import dev.hornbeam.storage.schema.SqlType;
import java.util.List;

/** The columns of a result, as PostgreSQL would name them. Unlike their labels, the names may repeat. */
public record Heading(List<String> names, List<DataType> types) {
    /** Of an answer that SQL has not typed. */
    public static Heading of(List<Column> columns) {
        return new Heading(
                Column.names(columns),
                columns.stream()
                        .map(column -> DataType.of(SqlType.of(column.type())))
                        .toList());
    }

    public int width() {
        return types.size();
    }
}
