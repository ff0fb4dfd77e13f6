package dev.hornbeam.database.load;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.DumpValues;
import dev.hornbeam.sql.text.Literals;
import dev.hornbeam.sql.text.Tokens;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** SQLite lets any column hold anything, so a script is searched for what its tables' columns do hold. */
final class SqliteValues {
    private final Input input;
    private final ScriptSurvey survey;
    private final Budget budget;

    /** By table, and by a column's name or position: the first value of each type. */
    private @Nullable Map<List<Object>, Map<Type, Value>> examples;

    SqliteValues(Input input, ScriptSurvey survey, Budget budget) {
        this.budget = budget;
        this.input = input;
        this.survey = survey;
    }

    /** A text that spells a date or a time is given under that type. */
    Map<Type, Value> of(String table, String column, int position) {
        if (examples == null) {
            examples = search();
        }
        Map<Type, Value> found = new EnumMap<>(Type.class);
        found.putAll(examples.getOrDefault(List.of(table, column), Map.of()));
        found.putAll(examples.getOrDefault(List.<Object>of(table, position), Map.of()));
        return found;
    }

    private Map<List<Object>, Map<Type, Value>> search() {
        Map<List<Object>, Map<Type, Value>> found = new HashMap<>();
        try (ScriptReader script = new ScriptReader(input, survey, note -> {}, budget)) {
            for (Tokens statement = script.next(); statement != null; statement = script.next()) {
                if (!statement.accept("insert", "into")) {
                    continue;
                }
                List<String> name = statement.qualifiedName();
                List<String> columns = statement.peek(0).is("(") ? statement.names() : List.of();
                for (Tokens row : statement.accept("values") ? statement.split() : List.<Tokens>of()) {
                    List<Tokens> cells = row.parenthesised().split();
                    for (int i = 0; i < cells.size(); i++) {
                        Value value = Literals.of(cells.get(i), List.of())
                                .orElse(Value.of(cells.get(i).sql()));
                        if (!value.isNull()) {
                            found.computeIfAbsent(
                                            List.of(name.get(name.size() - 1), i < columns.size() ? columns.get(i) : i),
                                            unused -> new EnumMap<>(Type.class))
                                    .putIfAbsent(
                                            DumpValues.asTime(value)
                                                    .orElse(value)
                                                    .type(),
                                            value);
                        }
                    }
                }
            }
        }
        return found;
    }
}
