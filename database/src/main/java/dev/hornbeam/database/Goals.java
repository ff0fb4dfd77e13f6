package dev.hornbeam.database;

import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.RequestTables;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.sql.run.CachedPlan;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.transform.Pass;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Answers a goal on a stored program, with a plan that is made once and used again. */
public final class Goals {
    private static final int LONGEST_CACHED_GOAL = 4096;

    /** {@code parameters} are the values of a goal's parameters, or only their types if the plan takes any such values. */
    private record PlanKey(
            String goal, Map<String, ?> parameters, Object tables, Strategy strategy, Set<Pass> skipped) {}

    private Goals() {}

    public static List<ParsedSource> parse(Source goal, List<Source> rules, Meter meter) {
        List<ParsedSource> sources = new ArrayList<>();
        rules.forEach(source -> sources.add(RuleDialect.parse(source, meter).withoutQuestions()));
        sources.add(Parser.goal(goal, meter));
        return sources;
    }

    static RequestTables tablesOf(
            StoredProgram program, Source goal, List<Source> rules, QueryOptions options, Budget budget) {
        return new RequestTables(
                options.tables(),
                () -> Stream.concat(parse(goal, rules, budget).stream(), program.sources().stream())
                        .toList());
    }

    /** {@code stored} is the program on the snapshot. */
    static Result answer(
            StoredProgram program,
            KnowledgeBase stored,
            Snapshot snapshot,
            Source goal,
            List<Source> rules,
            QueryOptions options,
            Budget budget) {
        RequestTables tables = tablesOf(program, goal, rules, options, budget);
        KnowledgeBase knowledge = tables.addTo(stored);
        if (!rules.isEmpty() || goal.text().length() > LONGEST_CACHED_GOAL) {
            return knowledge.answer(parse(goal, rules, budget), options, budget);
        }
        GoalPattern pattern = GoalPattern.of(goal, options.parameters());
        Map<String, Value> values = new TreeMap<>(pattern.parameters());
        Map<String, Type> types = new TreeMap<>();
        boolean preparable = !values.isEmpty();
        for (Map.Entry<String, Value> parameter : values.entrySet()) {
            types.put(parameter.getKey(), parameter.getValue().type());
            preparable &= PreparedGoal.takes(parameter.getValue().type()) && !mayBeTime(parameter.getValue());
        }
        Optional<Plan> prepared = !preparable
                ? Optional.empty()
                : cached(program, pattern.goal(), types, tables, options)
                        .on(snapshot, () -> PreparedGoal.plan(knowledge, pattern.goal(), types, options));
        if (prepared.isPresent()) {
            return new Result(
                    Answers.of(
                            prepared.get(), PreparedGoal.with(List.copyOf(values.values()), knowledge.facts()), budget),
                    budget);
        }
        Optional<Plan> plan = cached(program, goal, Map.copyOf(options.parameters()), tables, options)
                .on(snapshot, () -> Optional.of(knowledge.plan(parse(goal, rules, budget), options)));
        return knowledge.answer(plan.orElseThrow(), budget);
    }

    /** Whether such a text is read as a date depends on the goal, and is decided with its value in place. */
    private static boolean mayBeTime(Value value) {
        return value instanceof Value.Text text
                && text.text().startsWith("-", "2026".length())
                && Times.timestamp(text.text()).isPresent();
    }

    private static CachedPlan cached(
            StoredProgram program, Source goal, Map<String, ?> parameters, RequestTables tables, QueryOptions options) {
        return program.plan(
                new PlanKey(goal.text(), parameters, tables.shape(), options.strategy(), options.skipped()),
                CachedPlan.class,
                CachedPlan::new);
    }
}
