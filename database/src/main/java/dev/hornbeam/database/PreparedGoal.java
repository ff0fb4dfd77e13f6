package dev.hornbeam.database;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.World;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.Schema;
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
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A goal of one atom, planned for any values of its parameters. These become a table of one row that the goal joins first.
 *
 * @param plan null if the goal must be planned with its values in place
 */
record PreparedGoal(@Nullable Plan plan) {
    private static final String TABLE = "parameter values";

    /** Other values mean more as constants than in a table: a null matches null, and 2.0 divides unlike 2. */
    static boolean takes(Map<String, Type> types) {
        return !types.isEmpty() && types.values().stream().allMatch(type -> type == Type.TEXT || type == Type.INTEGER);
    }

    /** {@code types} is sorted by name. */
    static PreparedGoal of(World world, Source goal, Map<String, Type> types, QueryOptions options) {
        ParsedSource parsed = Parser.goal(goal);
        if (!parsed.errors().isEmpty()
                || parsed.sentences().size() != 1
                || !(parsed.sentences().get(0) instanceof Sentence.Question question)
                || !(question.body() instanceof Node.Compound atom)
                || !types.keySet().equals(Set.copyOf(Parser.parameterNames(goal)))) {
            return new PreparedGoal(null);
        }
        Span place = atom.span();
        List<Node> arguments = atom.children().stream()
                .map(node ->
                        node instanceof Node.Parameter parameter ? variable(parameter.name(), parameter.span()) : node)
                .toList();
        Node values = new Node.Compound(
                TABLE,
                types.keySet().stream().map(name -> variable(name, place)).toList(),
                1,
                place);
        Node body = new Node.Operator(
                ",",
                List.of(values, new Node.Compound(atom.name(), arguments, atom.height(), place)),
                atom.height() + 1,
                place);
        Map<String, List<Column>> tables = new HashMap<>(world.schema().tables());
        boolean free = tables.put(
                        TABLE,
                        types.entrySet().stream()
                                .map(entry -> new Column(entry.getKey(), entry.getValue(), false))
                                .toList())
                == null;
        try {
            Plan plan = new World(
                            world.rules(),
                            new Schema(tables),
                            world.facts(),
                            world.statistics().with(TABLE, types.size(), 1),
                            world.tableSizes())
                    .plan(
                            List.of(new ParsedSource(
                                    goal, List.of(new Sentence.Question(body, question.span())), List.of(), Set.of())),
                            new QueryOptions(Map.of(), options.strategy(), options.skipped(), options.timeout()));
            return new PreparedGoal(free && world.warnings(plan).isEmpty() ? plan : null);
        } catch (InputException betterToldOfTheGoalAsWritten) {
            return new PreparedGoal(null);
        }
    }

    /** The world with the table of these values. */
    static World with(Map<String, Value> parameters, World world) {
        Facts facts = (names, budget) -> {
            Set<String> stored = new HashSet<>(names);
            stored.remove(TABLE);
            Facts.Tables opened = world.facts().open(stored, budget);
            TableBuilder row = new TableBuilder(parameters.size(), budget);
            row.add(List.copyOf(new TreeMap<>(parameters).values()), opened.coding());
            Map<String, Rows> all = new HashMap<>(opened.byName());
            all.put(TABLE, row.build());
            return new Facts.Tables(all, opened.coding());
        };
        return new World(world.rules(), world.schema(), facts, world.statistics(), world.tableSizes());
    }

    private static Node variable(String parameter, Span place) {
        return new Node.Var("_$" + parameter, place);
    }
}
