package dev.hornbeam.database.query;

import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.Pass;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How to answer a query.
 *
 * @param timeout zero for the database's own
 * @param tables relations for this query alone
 * @param insteadOf a stored rule set that the query does not see, or empty
 */
public record QueryOptions(
        Map<String, Value> parameters,
        Strategy strategy,
        Set<Pass> skipped,
        Duration timeout,
        Map<String, List<List<Value>>> tables,
        String insteadOf) {
    public static final QueryOptions DEFAULT = new QueryOptions(Map.of());

    public QueryOptions(Map<String, Value> parameters) {
        this(parameters, Strategy.AUTO, Set.of(), Duration.ZERO);
    }

    public QueryOptions(Map<String, Value> parameters, Strategy strategy, Set<Pass> skipped, Duration timeout) {
        this(parameters, strategy, skipped, timeout, Map.of(), "");
    }

    public Planner.Options planning() {
        return new Planner.Options(strategy, skipped);
    }
}
