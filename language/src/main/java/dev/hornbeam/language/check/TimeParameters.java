package dev.hornbeam.language.check;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A flag and JSON have no dates. A parameter that is spelt like one stays a text, unless the program makes more sense with a date. */
final class TimeParameters {
    private static final int MOST_TRIED = 16;

    private TimeParameters() {}

    static CheckedProgram check(Map<String, Value> given, Function<Map<String, Value>, CheckedProgram> checker) {
        Map<String, Value> best = given;
        List<String> doubtful = given.keySet().stream()
                .filter(name -> timeOf(given.get(name)).isPresent())
                .sorted()
                .limit(MOST_TRIED)
                .toList();
        long fewest = doubtful.isEmpty() ? 0 : mismatches(given, checker);
        for (String name : doubtful) {
            Map<String, Value> tried = new HashMap<>(best);
            tried.put(name, timeOf(given.get(name)).orElseThrow());
            long found = fewest == 0 ? 0 : mismatches(tried, checker);
            if (found < fewest) {
                best = tried;
                fewest = found;
            }
        }
        return checker.apply(best);
    }

    private static Optional<Value> timeOf(@Nullable Value value) {
        return value instanceof Value.Text text
                ? Times.date(text.text()).or(() -> Times.timestamp(text.text()))
                : Optional.empty();
    }

    /** An error outweighs any number of warnings. */
    private static long mismatches(
            Map<String, Value> parameters, Function<Map<String, Value>, CheckedProgram> checker) {
        try {
            return checker.apply(parameters).warnings().stream()
                    .filter(warning -> warning.code() == Code.NEVER_MATCHES)
                    .count();
        } catch (InputException errors) {
            return (long) errors.diagnostics().size() << Integer.SIZE;
        }
    }
}
