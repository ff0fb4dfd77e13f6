package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.KeptPlan;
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
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    /** The columns that one table of keys binds, and roughly the logarithm of its size, which tells one row from two. */
    private record KeyTable(List<Integer> columns, int magnitude) {}

    /** The tables that exist for one run are only worked out once a plan asks for them, so it takes them to have so many rows. */
    private static final double ROWS_OF_AN_EXTRA_TABLE = 1000;

    private static final String KEYS_TABLE = "bound values ";

    private final String predicate;
    private final RelDataType rowType;
    private final List<Column> columns;
    private final Rules rules;
    private final Map<Integer, Keys> keys;
    private final Map<List<KeyTable>, KeptPlan> plans = new ConcurrentHashMap<>();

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

    /** A key in a column of few values, such as a kind of right, narrows a relation very little. */
    @Override
    public double estimate(Set<Integer> bound, Statistics statistics) {
        if (!rules.sentences().isEmpty()) {
            return FEW;
        }
        Profile whole = Planner.profile(rules.stored().checked(), predicate, statistics);
        double values = whole.distinct(
                bound.stream().mapToInt(Integer::intValue).sorted().toArray());
        return values < FEW && whole.rows() > FEW * FEW ? UNBOUNDED / values : Math.max(FEW, whole.rows() / values);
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
        List<Keys.Choice> choices = Keys.choices(keys, execution);
        Budget budget = execution.budget().part();
        List<KeyTable> form = new ArrayList<>();
        for (Keys.Choice choice : choices) {
            form.add(new KeyTable(
                    choice.columns(),
                    Integer.toOctalString(4 * choice.rows().size()).length()));
        }
        Plan plan = plans.computeIfAbsent(form, unused -> new KeptPlan())
                .on(execution.snapshot(), () -> Optional.of(plan(choices, Statistics.of(execution.snapshot(), budget))))
                .orElseThrow();
        Answers answers = Answers.of(plan, (names, unused) -> tables(names, choices, execution, budget), budget);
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

    private Facts.Tables tables(Set<String> names, List<Keys.Choice> choices, Execution execution, Budget budget) {
        Set<String> stored = new HashSet<>(names);
        Map<String, ExtraTable> extras = new HashMap<>(rules.tables());
        for (int i = 0; i < choices.size(); i++) {
            Keys.Choice choice = choices.get(i);
            extras.put(
                    KEYS_TABLE + i,
                    new ExtraTable(
                            keyColumns(choice.columns()),
                            unused -> choice.rows().iterator()));
        }
        stored.removeAll(extras.keySet());
        Facts.Tables opened = execution.snapshot().open(stored, budget);
        Map<String, Rows> all = new HashMap<>(opened.byName());
        for (String name : names) {
            ExtraTable extra = extras.get(name);
            if (extra != null) {
                TableBuilder table = new TableBuilder(extra.columns().size(), budget);
                extra.rows().apply(execution).forEachRemaining(row -> table.add(row, opened.coding()));
                all.put(name, table.build());
            }
        }
        return new Facts.Tables(all, opened.coding());
    }

    private Plan plan(List<Keys.Choice> choices, Statistics stored) {
        Span place = rules.place();
        Map<String, List<Column>> tables = new HashMap<>(rules.stored().schema().tables());
        rules.tables().forEach((name, extra) -> tables.put(name, extra.columns()));
        Statistics statistics =
                table -> rules.tables().containsKey(table) ? Profile.ofSize(ROWS_OF_AN_EXTRA_TABLE) : stored.of(table);
        List<Node> atoms = new ArrayList<>();
        for (Keys.Choice choice : choices) {
            String table = KEYS_TABLE + atoms.size();
            tables.put(table, keyColumns(choice.columns()));
            statistics = statistics.with(table, profileOf(choice));
            atoms.add(atom(table, choice.columns()));
        }
        atoms.add(atom(predicate, IntStream.range(0, columns.size()).boxed().toList()));
        Node goal = atoms.size() == 1 ? atoms.get(0) : new Node.Operator(",", atoms, 2, place);
        List<Sentence> sentences = new ArrayList<>(rules.sentences());
        sentences.add(new Sentence.Question(goal, place));
        List<ParsedSource> sources = new ArrayList<>(rules.stored().sources());
        sources.add(new ParsedSource(place.source(), sentences, List.of(), Set.of()));
        CheckedProgram program =
                Checker.check(sources, new Checker.Given(new Schema(tables), Map.of(), rules.operations()));
        return Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, statistics);
    }

    /** The plan serves other keys too, so it does not count on these to repeat any value. */
    private static Profile profileOf(Keys.Choice choice) {
        double[] distinct = new double[choice.columns().size()];
        Arrays.fill(distinct, Math.max(1, choice.rows().size()));
        return Profile.of(distinct[0], distinct);
    }

    private Node atom(String name, List<Integer> of) {
        return new Node.Compound(name, of.stream().<Node>map(this::variable).toList(), 1, rules.place());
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
        return Explanation.ofGroups(plan(
                Keys.columnsBySource(keys).values().stream()
                        .map(bound -> new Keys.Choice(bound, List.of()))
                        .toList(),
                statistics));
    }

    @Override
    public boolean variesByRound() {
        return Keys.vary(keys);
    }
}
