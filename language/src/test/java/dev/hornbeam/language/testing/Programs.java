package dev.hornbeam.language.testing;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Value;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Short ways for tests to get from text to a checked program. */
public final class Programs {
    private Programs() {}

    public static CheckedProgram check(String text) {
        return check(text, Schema.EMPTY);
    }

    public static CheckedProgram check(String text, Schema schema) {
        return Checker.check(List.of(Parser.program(new Source("test.dl", text))), new Checker.Given(schema, Map.of()));
    }

    /** The rows as comma-separated text, sorted, with nothing for a null. */
    public static List<String> lines(Collection<List<Value>> rows) {
        return rows.stream()
                .map(row -> row.stream()
                        .map(value -> value.isNull() ? "" : value.toString())
                        .collect(joining(",")))
                .sorted()
                .toList();
    }
}
