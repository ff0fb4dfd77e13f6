package dev.hornbeam.database;

import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Plans a goal for any values of its parameters. Each becomes a table of one row, which the goal joins. */
final class PreparedGoal {

    private static final String TABLE_PREFIX = "parameter ";

    private PreparedGoal() {}

    /** Other values mean more as constants than in a table: a null matches null, and 2.0 divides unlike 2. */
    static boolean takes(Type type) {
        return type == Type.TEXT || type == Type.INTEGER;
    }

    /** {@code types} is sorted by name. Empty if the goal must be planned with its values in place. */
    static Optional<Plan> plan(KnowledgeBase knowledge, Source goal, Map<String, Type> types, QueryOptions options) {
        Sentence.Question question = GoalPattern.onlyQuestion(goal).orElse(null);
        if (question == null
                || spellsTime(question.body())
                || !types.keySet().equals(Set.copyOf(Parser.parameterNames(goal)))) {
            return Optional.empty();
        }
        Span place = question.body().span();
        Map<String, List<Column>> tables = new HashMap<>(knowledge.schema().tables());
        if (tables.keySet().stream().anyMatch(name -> name.startsWith(TABLE_PREFIX))) {
            return Optional.empty();
        }
        Statistics statistics = knowledge.statistics();
        List<Node> literals = new ArrayList<>();
        for (Map.Entry<String, Type> parameter : types.entrySet()) {
            String table = TABLE_PREFIX + literals.size();
            tables.put(table, List.of(new Column(parameter.getKey(), parameter.getValue(), false)));
            statistics = statistics.with(table, Profile.ofSize(1));
            literals.add(new Node.Compound(table, List.of(variable(parameter.getKey(), place)), 1, place));
        }
        literals.addAll(withVariables(question.body()).split(","));
        Node body = new Node.Operator(",", literals, question.body().height() + 1, place);
        try {
            Plan plan = new KnowledgeBase(
                            knowledge.rules(),
                            knowledge.schema().withTables(tables),
                            knowledge.facts(),
                            statistics,
                            knowledge.tableSizes(),
                            knowledge.meter())
                    .plan(
                            List.of(new ParsedSource(
                                    goal, List.of(new Sentence.Question(body, question.span())), List.of(), Set.of())),
                            new QueryOptions(Map.of(), options.strategy(), options.skipped(), options.timeout()));
            return knowledge.warnings(plan).isEmpty() ? Optional.of(plan) : Optional.empty();
        } catch (InputException betterToldOfTheGoalAsWritten) {
            return Optional.empty();
        }
    }

    /** The facts with the tables of these values, which are in the order of their parameters' names. */
    static Facts with(List<Value> values, Facts facts) {
        Map<String, List<List<Value>>> tables = new HashMap<>();
        values.forEach(value -> tables.put(TABLE_PREFIX + tables.size(), List.of(List.of(value))));
        return facts.with(tables, name -> 1);
    }

    /** {@code date($p)} is a constant, which is read more strictly than the date of a variable. */
    private static boolean spellsTime(Node node) {
        boolean isTime = node.functor()
                .filter(name -> name.equals("date") || name.equals("timestamp"))
                .isPresent();
        return node.children().stream()
                .anyMatch(child -> (isTime && child instanceof Node.Parameter) || spellsTime(child));
    }

    private static Node withVariables(Node node) {
        List<Node> children =
                node.children().stream().map(PreparedGoal::withVariables).toList();
        if (node instanceof Node.Compound atom) {
            return new Node.Compound(atom.name(), children, atom.height(), atom.span());
        } else if (node instanceof Node.Operator operator) {
            return new Node.Operator(operator.symbol(), children, operator.height(), operator.span());
        }
        return node instanceof Node.Parameter parameter ? variable(parameter.name(), parameter.span()) : node;
    }

    private static Node variable(String parameter, Span place) {
        return new Node.Var("_$" + parameter, place);
    }
}
