package dev.hornbeam.client;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.Meta;
import org.jspecify.annotations.Nullable;

/** An array, as a result gives it or as createArrayOf makes it. It prints as the server shows it: [1, 2]. */
final class SqlArray implements java.sql.Array {
    private static final Pattern ELEMENT =
            Pattern.compile("(?s)\\G(?:\\[|, )(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\",]++))");

    /** The name of the elements' type, as SQL takes it. */
    final String baseName;

    final List<@Nullable Object> elements;
    private final ColumnType base;
    private final String text;

    private SqlArray(String baseName, ColumnType base, List<@Nullable Object> elements, String text) {
        this.baseName = baseName;
        this.base = base;
        this.elements = elements;
        this.text = text;
    }

    static SqlArray read(String text, String baseName) throws SQLException {
        ColumnType base = ColumnType.named(baseName);
        List<@Nullable Object> elements = new ArrayList<>();
        for (Matcher element = ELEMENT.matcher(text.substring(0, text.length() - 1)); element.find(); ) {
            String quoted = element.group(1);
            elements.add(
                    quoted == null && element.group(2).equals("null")
                            ? null
                            : base.decode(
                                    quoted == null ? element.group(2) : quoted.replaceAll("(?s)\\\\(.)", "$1"),
                                    baseName));
        }
        return new SqlArray(baseName, base, elements, text);
    }

    /** Of a Java array or a collection. Without a name, the type is that of the first element. */
    static SqlArray of(@Nullable String baseName, Object javaArray) throws SQLException {
        Object given = javaArray instanceof Collection<?> items ? items.toArray() : javaArray;
        List<@Nullable Object> elements = new ArrayList<>();
        for (int i = 0; i < java.lang.reflect.Array.getLength(given); i++) {
            elements.add(Argument.plain(java.lang.reflect.Array.get(given, i), null));
        }
        Object first = elements.stream().filter(Objects::nonNull).findFirst().orElse("");
        ColumnType base = Arrays.stream(ColumnType.values())
                .filter(type -> type != ColumnType.SMALLINT && type.shown.isInstance(first))
                .findFirst()
                .orElse(
                        first instanceof LocalDate
                                ? ColumnType.DATE
                                : first instanceof LocalDateTime || first instanceof WallClock.Reading
                                        ? ColumnType.TIMESTAMP
                                        : ColumnType.VARCHAR);
        return new SqlArray(
                baseName != null ? baseName : Argument.of(first).type(), base, elements, elements.toString());
    }

    Object as(Class<?> element) throws SQLException {
        Object array = java.lang.reflect.Array.newInstance(element, elements.size());
        for (int i = 0; i < elements.size(); i++) {
            Object value = elements.get(i);
            java.lang.reflect.Array.set(array, i, value == null ? null : JdbcConversions.convert(value, element, null));
        }
        return array;
    }

    private SqlArray slice(long index, int count) throws SQLException {
        if (index < 1 || count < 0) {
            throw SqlStates.exception("an array's elements count from 1", "2202E", null);
        }
        return new SqlArray(
                baseName, base, elements.stream().skip(index - 1).limit(count).toList(), text);
    }

    @Override
    public String getBaseTypeName() {
        return baseName;
    }

    @Override
    public int getBaseType() {
        return base.code;
    }

    @Override
    public Object getArray() throws SQLException {
        return as(base.shown);
    }

    @Override
    public Object getArray(Map<String, Class<?>> map) throws SQLException {
        return getArray();
    }

    @Override
    public Object getArray(long index, int count) throws SQLException {
        return slice(index, count).getArray();
    }

    @Override
    public Object getArray(long index, int count, Map<String, Class<?>> map) throws SQLException {
        return getArray(index, count);
    }

    @Override
    public ResultSet getResultSet() throws SQLException {
        return getResultSet(1, elements.size());
    }

    @Override
    public ResultSet getResultSet(Map<String, Class<?>> map) throws SQLException {
        return getResultSet();
    }

    @Override
    public ResultSet getResultSet(long index, int count) throws SQLException {
        List<Object> rows = new ArrayList<>();
        for (Object element : slice(index, count).elements) {
            rows.add(Arrays.asList(index + rows.size(), element == null ? null : JdbcConversions.text(element)));
        }
        return new ResultSetHandler(
                        null,
                        ResultColumns.of(List.of("INDEX", "VALUE"), List.of(ColumnType.INTEGER, base)),
                        new Meta.Frame(0, true, rows))
                .proxy;
    }

    @Override
    public ResultSet getResultSet(long index, int count, Map<String, Class<?>> map) throws SQLException {
        return getResultSet(index, count);
    }

    @Override
    public void free() {}

    @Override
    public String toString() {
        return text;
    }
}
