package dev.hornbeam.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.testing.Programs;
import dev.hornbeam.sql.statement.SqlStatement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SQL on the same join judges what count, sum and avg make of repeated rows. */
class TotalsTest {
    private static final String RULES = """
    :- materialize spent/4, paired/2, either/2, cost/2.
    :- acyclic cost/2.
    spent(K, count(V), sum(V), max(V)) :- sale(K, V), V is not null.
    paired(K, sum(W)) :- sale(K, V), rate(V, W), W is not null.
    twice(count(K)) :- sale(K, V), sale(K, V).
    either(K, count(V)) :- sale(K, V), (V > 1 ; V < 3, K > 0).
    unrated(count(K)) :- sale(K, V), not rate(V, _).
    cost(K, sum(V)) :- sale(K, V), V is not null.
    cost(K, W) :- rate(K, W), W is not null.
    seen(K, V) :- sale(K, V).
    rated(V, W) :- rate(V, W).
    both(count(V)) :- rated(V, _) ; rated(V, _).
    derived(count(K)) :- seen(K, _).""";

    private static final Map<String, String> SAME = Map.of(
            "spent(K, N, S, M)",
            "SELECT k, count(v), sum(v), max(v) FROM sale WHERE v IS NOT NULL GROUP BY k",
            "spent(1, N, S, M)",
            "SELECT count(v), sum(v), max(v) FROM sale WHERE v IS NOT NULL AND k = 1 GROUP BY k",
            "paired(K, S)",
            "SELECT k, sum(w) FROM sale JOIN rate USING (v) WHERE w IS NOT NULL GROUP BY k",
            "twice(N)",
            "SELECT count(*) FROM sale a JOIN sale b ON a.k = b.k AND a.v = b.v",
            "either(K, N)",
            "SELECT k, count(v) FROM sale WHERE v > 1 OR (v < 3 AND k > 0) GROUP BY k",
            "unrated(N)",
            "SELECT count(*) FROM sale WHERE NOT EXISTS (SELECT 1 FROM rate WHERE rate.v = sale.v)",
            "cost(K, S)",
            "SELECT k, sum(v) FROM (SELECT * FROM sale UNION ALL SELECT * FROM rate) t(k, v) WHERE v IS NOT NULL GROUP BY k",
            "rate(V, _), N = count(K : sale(K, V)), S = sum(K : sale(K, U), U < V)",
            "SELECT DISTINCT v, (SELECT count(k) FROM sale WHERE v = r.v), (SELECT coalesce(sum(k), 0) FROM sale WHERE v < r.v) FROM rate r",
            "both(N)",
            "SELECT 2 * count(v) FROM (SELECT DISTINCT * FROM rate) t",
            "derived(N)",
            "SELECT count(*) FROM (SELECT DISTINCT * FROM sale) t");

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachStoredRowCounts(boolean isCached) {
        Settings usual = Settings.standard();
        try (Database database = Database.inMemory(new Settings(
                        usual.limits(),
                        usual.totalMemoryBytes(),
                        isCached ? usual.cacheBytes() : 0,
                        usual.keptBytes()));
                Session session = database.openSession(true)) {
            run(session, "CREATE TABLE sale AS SELECT i % 3 AS k, i % 4 AS v FROM generate_series(1, 1500) i");
            run(session, "CREATE TABLE rate(v INT, w INT)");
            run(session, "CREATE RULES totals AS $$" + RULES + "$$");
            Random random = new Random(7);
            for (int step = 0; step < 40; step++) {
                String table = random.nextInt(3) == 0 ? "rate" : "sale";
                run(
                        session,
                        switch (random.nextInt(5)) {
                            case 0 -> "DELETE FROM " + table + " WHERE v = " + random.nextInt(4);
                            case 1 ->
                                "UPDATE " + table + " SET v = " + random.nextInt(4) + " WHERE v = " + random.nextInt(4);
                            default ->
                                "INSERT INTO " + table + " VALUES (" + random.nextInt(3) + ", nullif("
                                        + random.nextInt(4) + ", 0))";
                        });
                SAME.forEach((goal, sql) -> {
                    for (Strategy strategy : Strategy.values()) {
                        try (Result result = database.query(
                                new Source("goal", goal),
                                List.of(),
                                new QueryOptions(Map.of(), strategy, Set.of(), Duration.ZERO),
                                new Budget(Limits.standard()))) {
                            assertThat(Programs.lines(result.toList()))
                                    .as("%s by %s", goal, strategy)
                                    .containsExactlyInAnyOrderElementsOf(run(session, sql));
                        }
                    }
                });
            }
        }
    }

    private static List<String> run(Session session, String statement) {
        try (Result result = session.execute(
                SqlStatement.parse(new Source("test", statement)), List.of(), new Budget(Limits.standard()))) {
            return Programs.lines(result.toList());
        }
    }
}
