package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.engine.Answers;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Explanation;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.jspecify.annotations.Nullable;

/**
 * A predicate that rules define: a derived relation, or a recursive query that has been turned into rules. Its keys
 * become a table that the goal joins first, so one plan serves for any values.
 */
public final class RuleFeed implements Feed {
    /** A table that exists for one run. */
    public record ExtraTable(List<Column> columns, Function<Execution, Iterator<List<Value>>> rows) {}

    /** The stored program, and what a statement adds to it. */
    public record Rules(
            StoredProgram stored,
            List<Sentence> sentences,
            Map<String, Operation> operations,
            Map<String, ExtraTable> tables,
            Span place) {}

    /** The bound columns, and how many hexadecimal digits the count of their keys has. */
    private record PlanKey(List<Integer> bound, int magnitude) {}

    /** The tables that exist for one run are only worked out once a plan asks for them, so it takes them to have so many rows. */
    private static final double ROWS_OF_AN_EXTRA_TABLE = 1000;

    private static final String KEYS_TABLE = "bound values";

    private final String predicate;
    private final RelDataType rowType;
    private final List<Column> columns;
    private final Rules rules;
    private final Map<Integer, Keys> keys;
    private final Map<PlanKey, Plan> plans = new ConcurrentHashMap<>();

    public RuleFeed(String predicate, RelDataType rowType, List<Column> columns, Rules rules, Map<Integer, Keys> keys) {
        this.predicate = predicate;
        this.rowType = rowType;
        this.columns = columns;
        this.rules = rules;
        this.keys = keys;
    }

    public String predicate() {
        return predicate;
    }

    /** Whether this is a derived relation whose values SQL sees as they are. */
    public boolean isPlainRelation() {
        return rules.sentences().isEmpty()
                && IntStream.range(0, columns.size()).allMatch(this::isSeenAsItIs)
                && !columns.isEmpty();
    }

    /** A mixed column is seen as text, and a computed decimal is rounded. */
    private boolean isSeenAsItIs(int column) {
        return column < columns.size()
                && columns.get(column).type() != Type.ANY
                && (columns.get(column).type() != Type.DECIMAL
                        || !rules.sentences().isEmpty());
    }

    @Override
    public RelDataType rowType() {
        return rowType;
    }

    @Override
    public double estimate() {
        return keys.isEmpty() ? UNBOUNDED : FEW * FEW;
    }

    @Override
    public Feed bind(Map<Integer, Keys> bound) {
        Map<Integer, Keys> usable = new TreeMap<>(bound);
        usable.keySet().removeIf(column -> !isSeenAsItIs(column));
        return new RuleFeed(predicate, rowType, columns, rules, usable);
    }

    @Override
    public Iterator<@Nullable Object[]> open(Execution execution) {
        return execution.streamOnceThenKeep(this, this::stream);
    }

    private Iterator<@Nullable Object[]> stream(Execution execution) {
        Keys.Choice choice = Keys.choose(keys, execution);
        Budget budget = execution.budget().part();
        int keyCount = choice.rows().size();
        Plan plan = plans.computeIfAbsent(
                new PlanKey(choice.columns(), Integer.toHexString(keyCount).length()),
                unused -> plan(choice.columns(), keyCount, Statistics.of(execution.snapshot(), budget)));
        Answers answers = Answers.of(plan, (names, unused) -> tables(names, choice, execution, budget), budget);
        execution.started(answers);
        int[] positions = IntStream.range(0, columns.size())
                .map(i -> Column.indexOf(answers.columns(), variable(i).name()))
                .toArray();
        List<RelDataTypeField> fields = rowType.getFieldList();
        return Iterators.until(() -> {
            if (!answers.next()) {
                execution.finished(answers);
                budget.release();
                return null;
            }
            @Nullable Object[] row = new Object[fields.size()];
            for (int i = 0; i < row.length; i++) {
                row[i] = SqlTypes.toCalcite(
                        answers.get(positions.length == 0 ? 0 : positions[i]),
                        fields.get(i).getType());
            }
            return row;
        });
    }

    private Facts.Tables tables(Set<String> names, Keys.Choice choice, Execution execution, Budget budget) {
        Set<String> stored = new HashSet<>(names);
        stored.removeIf(name -> name.equals(KEYS_TABLE) || rules.tables().containsKey(name));
        Facts.Tables opened = execution.snapshot().open(stored, budget);
        Map<String, Rows> all = new HashMap<>(opened.byName());
        for (String name : names) {
            ExtraTable extra = name.equals(KEYS_TABLE)
                    ? new ExtraTable(
                            keyColumns(choice.columns()),
                            unused -> choice.rows().iterator())
                    : rules.tables().get(name);
            if (extra != null) {
                TableBuilder table = new TableBuilder(extra.columns().size(), budget);
                extra.rows().apply(execution).forEachRemaining(row -> table.add(row, opened.coding()));
                all.put(name, table.build());
            }
        }
        return new Facts.Tables(all, opened.coding());
    }

    private Plan plan(List<Integer> bound, int keyCount, Statistics stored) {
        Span place = rules.place();
        Map<String, List<Column>> tables = new HashMap<>(rules.stored().schema().tables());
        rules.tables().forEach((name, extra) -> tables.put(name, extra.columns()));
        Node goal = new Node.Compound(
                predicate,
                IntStream.range(0, columns.size())
                        .<Node>mapToObj(this::variable)
                        .toList(),
                1,
                place);
        if (!bound.isEmpty()) {
            tables.put(KEYS_TABLE, keyColumns(bound));
            goal = new Node.Operator(
                    ",",
                    List.of(
                            new Node.Compound(
                                    KEYS_TABLE,
                                    bound.stream().<Node>map(this::variable).toList(),
                                    1,
                                    place),
                            goal),
                    2,
                    place);
        }
        List<Sentence> sentences = new ArrayList<>(rules.sentences());
        sentences.add(new Sentence.Question(goal, place));
        List<ParsedSource> sources = new ArrayList<>(rules.stored().sources());
        sources.add(new ParsedSource(place.source(), sentences, List.of(), Set.of()));
        CheckedProgram program =
                Checker.check(sources, new Checker.Given(new Schema(tables), Map.of(), rules.operations()));
        Statistics statistics =
                table -> rules.tables().containsKey(table) ? Profile.ofSize(ROWS_OF_AN_EXTRA_TABLE) : stored.of(table);
        return Planner.plan(
                program,
                program.queries().get(0),
                Planner.Options.STANDARD,
                statistics.with(KEYS_TABLE, bound.size(), keyCount));
    }

    private List<Column> keyColumns(List<Integer> bound) {
        return bound.stream()
                .map(columns::get)
                .map(column -> new Column(column.name(), column.type(), false))
                .toList();
    }

    private Node.Var variable(int column) {
        return new Node.Var("C" + (column + 1), rules.place());
    }

    @Override
    public String describe() {
        return "rules of " + predicate + Keys.describe(keys, rowType);
    }

    @Override
    public String details(Statistics statistics) {
        return Explanation.ofGroups(plan(List.copyOf(keys.keySet()), 1, statistics));
    }

    @Override
    public boolean variesByRound() {
        return Keys.vary(keys);
    }
}
