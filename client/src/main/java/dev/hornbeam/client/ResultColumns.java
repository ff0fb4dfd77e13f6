package dev.hornbeam.client;

import java.lang.reflect.Method;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.ColumnMetaData;
import org.jspecify.annotations.Nullable;

/** The columns of a result. */
final class ResultColumns extends Handler<ResultSetMetaData> {
    private final List<ColumnMetaData> columns;
    private final ColumnType[] types;

    ResultColumns(List<ColumnMetaData> columns) {
        super(ResultSetMetaData.class);
        this.columns = columns;
        this.types = columns.stream()
                .map(column -> ColumnType.named(column.type.name))
                .toArray(ColumnType[]::new);
    }

    static ResultColumns of(List<String> labels, List<ColumnType> types) {
        return new ResultColumns(IntStream.range(0, labels.size())
                .mapToObj(i -> new ColumnMetaData(
                        i,
                        false,
                        true,
                        true,
                        false,
                        ResultSetMetaData.columnNullable,
                        true,
                        0,
                        labels.get(i),
                        labels.get(i),
                        "",
                        0,
                        0,
                        "",
                        "",
                        ColumnMetaData.scalar(Types.VARCHAR, types.get(i).name(), ColumnMetaData.Rep.STRING),
                        true,
                        false,
                        false,
                        ""))
                .toList());
    }

    /** From 0, for a column's number or its label. */
    int position(@Nullable Object column) throws SQLException {
        int position = column instanceof Integer number ? number - 1 : indexOf(String.valueOf(column));
        if (position < 0 || position >= types.length) {
            throw SqlStates.exception(
                    "there is no column " + column + "; the result has "
                            + columns.stream().map(each -> each.label).toList(),
                    column instanceof Integer ? "07009" : "42S22",
                    null);
        }
        return position;
    }

    private int indexOf(String label) {
        int similar = -1;
        for (int i = types.length - 1; i >= 0; i--) {
            if (columns.get(i).label.equals(label)) {
                return i;
            }
            similar = columns.get(i).label.equalsIgnoreCase(label) ? i : similar;
        }
        return similar;
    }

    ColumnType type(int position) {
        return types[position];
    }

    Object decode(int position, Object wire) throws SQLException {
        return types[position].decode(wire, columns.get(position).type.name);
    }

    @Override
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        if (method.getName().equals("getColumnCount")) {
            return types.length;
        }
        ColumnMetaData column = columns.get(position(arguments[0]));
        ColumnType type = types[position(arguments[0])];
        return switch (method.getName()) {
            case "getColumnLabel", "getColumnName" -> column.label;
            case "getColumnType" -> type.code;
            case "getColumnTypeName" -> column.type.name;
            case "getColumnClassName" -> type.shown.getName();
            case "getColumnDisplaySize" -> column.displaySize;
            case "getPrecision" -> column.precision;
            case "getScale" -> column.scale;
            case "isNullable" -> ResultSetMetaData.columnNullable;
            case "getTableName", "getSchemaName", "getCatalogName" -> "";
            case "isSigned" -> Number.class.isAssignableFrom(type.shown);
            case "isCaseSensitive" -> type.shown == String.class;
            case "isSearchable", "isReadOnly" -> true;
            default -> false;
        };
    }
}
