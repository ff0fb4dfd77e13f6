package dev.hornbeam.language.check;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Column;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The tables that a program may read. Their names are in lower case, and match a predicate in any case.
 *
 * @param otherNames tables that the program does not mention, which serve only to suggest a name
 * @param mayRepeat whether a table may hold a row twice. It is asked only of tables under a total.
 */
public record Schema(
        Map<String, List<Column>> tables, Set<String> otherNames, java.util.function.Predicate<String> mayRepeat) {
    public static final Schema EMPTY = new Schema(Map.of());

    public Schema(Map<String, List<Column>> tables) {
        this(tables, Set.of(), table -> true);
    }

    public Schema withTables(Map<String, List<Column>> others) {
        return new Schema(others, otherNames, mayRepeat);
    }

    public static String tableName(String predicate) {
        return Texts.lower(predicate);
    }

    @Nullable
    List<Column> columnsOf(String predicate) {
        return tables.get(tableName(predicate));
    }
}
