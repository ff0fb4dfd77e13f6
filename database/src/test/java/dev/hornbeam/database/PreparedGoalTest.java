package dev.hornbeam.database;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.testing.NaiveEvaluator;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.language.testing.RandomPrograms;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PreparedGoalTest {
    /** About what it takes to read a random program's tables once. */
    private static final int SMALL_WORK = 30;

    /** A goal that brings rules of its own is planned as it is written. */
    private static final List<Source> AS_WRITTEN = List.of(new Source("none", ""));

    @Test
    void aParameterMeansWhatItsValueWouldInItsPlace() {
        try (Database database = Database.inMemory(Settings.standard())) {
            Budget budget = new Budget(Limits.standard());
            database.write(budget, transaction -> RuleSets.put(database, transaction, "r", new Source("r", """
      e(1, 2). e(2, 3). e(3, null). e(null, 1). e(a, 1). start(7). day(date("2026-01-31")).
      path(X, Y) :- e(X, Y) ; path(X, Z), path(Z, Y).
      path(9, Y) :- start(Y).
      half(X, H) :- H = X / 2.
      same(X, X).""")));
            List<Value> values = List.of(
                    Value.of(1),
                    Value.of(3),
                    Value.of(9),
                    Value.of("a"),
                    Value.of("1"),
                    Value.of("2026-01-31"),
                    Value.of("it's"),
                    Value.of(-1),
                    Value.NULL,
                    new Value.Decimal(new BigDecimal("3.0")));
            for (String goal : List.of(
                    "path($p, Y)",
                    "path(X, $p)",
                    "path($p, $p)",
                    "e($p, _)",
                    "same($p, Y)",
                    "half($p, H)",
                    "path($p, Y), not e(Y, $p)",
                    "path(c1: $p)",
                    "path(X, Y), Y != $p",
                    "path(X, _), X < $p ; e($p, X)",
                    "X = $p, e(X, Y)",
                    "e(X, _), not path($p, X), not e(-1, X)",
                    "day(D), D > date($p)",
                    "day(date($p))")) {
                for (Value value : values) {
                    String written = goal.replace("$p", Printer.value(value));
                    Object expected = outcome(database, written, AS_WRITTEN, Map.of());
                    assertThat(outcome(database, goal, List.of(), Map.of("p", value)))
                            .as("%s with %s", goal, value)
                            .isEqualTo(expected);
                    assertThat(outcome(database, written, List.of(), Map.of()))
                            .as(written)
                            .isEqualTo(expected);
                }
            }
            // A parameter that is spelt like a date is one where a text could not be compared.
            assertThat(outcome(database, "day(D), D >= $p", List.of(), Map.of("p", Value.of("2026-01-31"))))
                    .isEqualTo(outcome(database, "day(D)", List.of(), Map.of()));
            assertThat(outcome(database, "day(D), D >= $p", List.of(), Map.of("p", Value.of("a"))))
                    .isEqualTo(Code.TYPE_MISMATCH);
            try (Result result = database.query(
                    new Source("q", "e($p, Y)"), List.of(), new QueryOptions(Map.of("p", Value.of(2))), budget)) {
                assertThat(Column.names(result.columns())).containsExactly("Y");
            }
        }
    }

    @Test
    @Tag("slow")
    void literalsParametersAndATableOfOneRowGiveTheSameAnswersForAboutTheSameWork() {
        Pattern argument = Pattern.compile("(?<=\\w\\(|, )\\d(?=[,)])");
        long compared = RandomPrograms.seeds(400)
                .map(seed -> {
                    String text = RandomPrograms.valid(seed, RandomPrograms.Dialect.FULL)
                            .text();
                    List<Set<List<Value>>> expected = NaiveEvaluator.answers(Programs.check(text));
                    List<String> goals = text.lines()
                            .filter(line -> line.startsWith("?- "))
                            .map(line -> line.substring(3, line.length() - 1))
                            .toList();
                    try (Database database = Database.inMemory(Settings.standard())) {
                        database.write(
                                new Budget(Limits.standard()),
                                transaction -> RuleSets.put(
                                        database,
                                        transaction,
                                        "r",
                                        new Source("r", text.substring(0, text.indexOf("?- ")))));
                        return IntStream.range(0, goals.size())
                                .filter(i -> {
                                    Map<String, Value> values = new LinkedHashMap<>();
                                    String withParameters = argument.matcher(goals.get(i))
                                            .replaceAll(digit -> {
                                                values.put(
                                                        "k" + values.size(), Value.of(Long.parseLong(digit.group())));
                                                return "\\$k" + (values.size() - 1);
                                            });
                                    if (values.isEmpty()) {
                                        return false;
                                    }
                                    String row = values.values().stream()
                                            .map(Value::toString)
                                            .collect(joining(", ", "asked(", ")."));
                                    String withTable = withParameters.replace("$k", "_K")
                                            + values.keySet().stream()
                                                    .map(name -> name.replace("k", "_K"))
                                                    .collect(joining(", ", ", asked(", ")"));
                                    LongSummaryStatistics work = LongStream.of(
                                                    work(database, goals.get(i), AS_WRITTEN, Map.of(), expected.get(i)),
                                                    work(database, goals.get(i), List.of(), Map.of(), expected.get(i)),
                                                    work(database, withParameters, List.of(), values, expected.get(i)),
                                                    work(
                                                            database,
                                                            withTable,
                                                            List.of(new Source("asked", row)),
                                                            Map.of(),
                                                            expected.get(i)))
                                            .summaryStatistics();
                                    assertThat(work.getMax())
                                            .as("%s on%n%s", goals.get(i), text)
                                            .isLessThanOrEqualTo(3 * work.getMin() + SMALL_WORK);
                                    return true;
                                })
                                .count();
                    }
                })
                .sum();
        assertThat(compared).isGreaterThan(RandomPrograms.seeds(400).count());
    }

    private static long work(
            Database database,
            String goal,
            List<Source> rules,
            Map<String, Value> parameters,
            Set<List<Value>> expected) {
        try (Result result = database.query(
                new Source("q", goal), rules, new QueryOptions(parameters), new Budget(Limits.standard()))) {
            List<List<Value>> rows = result.toList();
            boolean yesOrNo = rows.size() == 1
                    && rows.get(0).get(0) instanceof Value.Bool
                    && expected.stream().allMatch(List::isEmpty);
            assertThat(rows)
                    .as(goal)
                    .containsExactlyInAnyOrderElementsOf(
                            yesOrNo ? Set.of(List.of(new Value.Bool(!expected.isEmpty()))) : expected);
            return result.stats().get("assertions_touched") + result.stats().get("goals_expanded");
        }
    }

    private static Object outcome(Database database, String goal, List<Source> rules, Map<String, Value> parameters) {
        try (Result result = database.query(
                new Source("q", goal), rules, new QueryOptions(parameters), new Budget(Limits.standard()))) {
            return result.toList().stream().map(Object::toString).sorted().toList();
        } catch (InputException refused) {
            return refused.firstError().code();
        }
    }
}
