package dev.hornbeam.database.query;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.Analysis;
import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Explanation;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.engine.proof.Why;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.transform.NormalForm;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a goal is asked of: rules, and the tables that they read. {@code meter} pays for checking the rules. */
public record KnowledgeBase(
        List<ParsedSource> rules,
        Schema schema,
        Facts facts,
        Statistics statistics,
        ToLongFunction<String> tableSizes,
        Meter meter) {
    /** A plan in words, with the costs of one run. */
    public record Analysed(String plan, Analysis analysis) {
        public String text() {
            return plan + "\n" + analysis.text();
        }
    }

    public KnowledgeBase reading(Facts others) {
        return new KnowledgeBase(rules, schema, others, statistics, tableSizes, meter);
    }

    /** Checks the rules together with more sources. */
    public CheckedProgram check(List<ParsedSource> more, Map<String, Value> parameters) {
        return Checker.check(
                Stream.concat(rules.stream(), more.stream()).toList(),
                new Checker.Given(schema, parameters, Map.of(), meter));
    }

    /** Plans the one query that {@code sources} hold. */
    public Plan plan(List<ParsedSource> sources, QueryOptions options) {
        CheckedProgram program = checkQuestion(sources, options);
        return Planner.plan(program, program.queries().get(0), options.planning(), statistics);
    }

    public Outline why(List<ParsedSource> sources, QueryOptions options, Budget budget) {
        CheckedProgram program = checkQuestion(sources, options);
        return Why.of(program, program.queries().get(0), facts, budget);
    }

    /** The rules that the one query reaches, after each pass. */
    public NormalForm normalForm(List<ParsedSource> sources, QueryOptions options) {
        return new NormalForm(checkQuestion(sources, options), options.skipped());
    }

    /** Checks the rules together with sources that hold one query. */
    public CheckedProgram checkQuestion(List<ParsedSource> sources, QueryOptions options) {
        CheckedProgram program = check(sources, options.parameters());
        if (program.queries().size() != 1) {
            throw new InputException(
                    Code.BAD_REQUEST,
                    "expected one query, but there are " + program.queries().size(),
                    "ask one goal, such as ?- reach(oslo, Y).");
        }
        return program;
    }

    public Result answer(List<ParsedSource> sources, QueryOptions options, Budget budget) {
        return answer(plan(sources, options), budget);
    }

    public Result answer(Plan plan, Budget budget) {
        return new Result(Answers.of(plan, facts, budget), budget).withWarnings(warnings(plan));
    }

    /** Leaves out those about its own rules, which were reported when they were stored. */
    public List<String> warnings(Plan plan) {
        return plan.program().warnings().stream()
                .filter(warning -> rules.stream()
                        .noneMatch(own -> warning.place() != null
                                && own.source() == warning.place().source()))
                .map(DiagnosticText::of)
                .toList();
    }

    public String explain(List<ParsedSource> sources, QueryOptions options) {
        return explain(plan(sources, options));
    }

    private String explain(Plan plan) {
        return Explanation.of(plan, statistics, tableSizes);
    }

    /** The plan of the one query that {@code sources} hold, and what running it cost. */
    public Analysed analyze(List<ParsedSource> sources, QueryOptions options, Budget budget) {
        Plan plan = plan(sources, options);
        Analysis analysis = Analysis.of(plan, facts, budget);
        return new Analysed(explain(plan), analysis);
    }

    public List<List<Value>> rowsOf(String table, Budget budget) {
        Facts.Tables opened = facts.open(Set.of(Schema.tableName(table)), budget);
        TableBuilder copy = new TableBuilder(
                requireNonNull(schema.tables().get(Schema.tableName(table))).size(), Memory.UNCOUNTED);
        copy.addAll(requireNonNull(opened.byName().get(Schema.tableName(table))));
        Table rows = copy.build();
        return IntStream.range(0, copy.size())
                .mapToObj(row -> IntStream.range(0, rows.arity())
                        .mapToObj(column -> opened.coding().decode(rows.get(row, column)))
                        .toList())
                .toList();
    }
}
