package dev.hornbeam.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PreparedGoalTest {
    @Test
    void aParameterMeansWhatItsValueWouldInItsPlace() {
        try (Database database = Database.inMemory(Settings.standard())) {
            Budget budget = new Budget(Limits.standard());
            database.write(budget, transaction -> RuleSets.put(database, transaction, "r", new Source("r", """
      e(1, 2). e(2, 3). e(3, null). e(null, 1). e(a, 1). start(7).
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
                    "path(c1: $p)")) {
                for (Value value : values) {
                    assertThat(outcome(database, goal, Map.of("p", value)))
                            .as("%s with %s", goal, value)
                            .isEqualTo(outcome(database, goal.replace("$p", Printer.value(value)), Map.of()));
                }
            }
            try (Result result = database.query(
                    new Source("q", "e($p, Y)"), List.of(), new QueryOptions(Map.of("p", Value.of(2))), budget)) {
                assertThat(Column.names(result.columns())).containsExactly("Y");
            }
        }
    }

    private static Object outcome(Database database, String goal, Map<String, Value> parameters) {
        try (Result result = database.query(
                new Source("q", goal), List.of(), new QueryOptions(parameters), new Budget(Limits.standard()))) {
            return result.toList().stream().map(Object::toString).sorted().toList();
        } catch (InputException refused) {
            return refused.firstError().code();
        }
    }
}
