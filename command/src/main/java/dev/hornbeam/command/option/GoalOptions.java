package dev.hornbeam.command.option;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.plan.Strategy;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.Pass;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Option;

/** How a goal is planned. */
public final class GoalOptions {
    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            description = "The value of $$NAME. Digits are a number, unless they are in quotes.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(
            names = "--strategy",
            paramLabel = "auto|goal|bottom-up",
            description = "Which evaluator to use. The answers are the same.")
    String strategy = "auto";

    @Option(
            names = "--skip",
            paramLabel = "PASS",
            split = ",",
            description = "Leave out a pass: linearise, order, tautologies, left-recursion or base-first.")
    List<String> skipped = new ArrayList<>();

    public QueryOptions options(Duration timeout) {
        Map<String, Value> values = new HashMap<>();
        parameters.forEach((name, text) ->
                values.put(name.startsWith("$") ? name.substring(1) : name, Quantities.parameter(text)));
        Set<Pass> passes = EnumSet.noneOf(Pass.class);
        for (String name : skipped) {
            passes.add(Pass.named(name)
                    .orElseThrow(() -> new UsageException("there is no pass called " + name + "; they are "
                            + Arrays.stream(Pass.values()).map(Pass::id).collect(joining(", ")))));
        }
        return new QueryOptions(
                values,
                Strategy.named(strategy).orElseThrow(() -> new UsageException("--strategy is auto, goal or bottom-up")),
                passes,
                timeout);
    }
}
