package dev.hornbeam.sql.run;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Explanation;
import dev.hornbeam.engine.plan.Plan;
import dev.hornbeam.engine.plan.Planner;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.engine.relation.Profile;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Checker;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Operation;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** A predicate of rules, and its plans. Keys become tables that the goal joins, so one plan serves for any values. */
public final class RuleGoal {
    static final String KEYS_TABLE = "bound values\t";

    /** What a statement adds to the stored program. */
    public record Additions(List<Sentence> sentences, Map<String, Operation> operations, Map<String, Input> tables) {
        public static final Additions NONE = new Additions(List.of(), Map.of(), Map.of());
    }

    /** A table that is only worked out once a plan asks for it, and a guess at its size. */
    public record Input(List<Column> columns, double rows) {}

    /** The columns that one table of keys binds, and roughly the logarithm of its size, which tells one row from two. */
    public record KeyTable(List<Integer> columns, int magnitude) {
        public static KeyTable of(List<Integer> columns, int rows) {
            return new KeyTable(columns, Integer.toOctalString(4 * rows).length());
        }
    }

    private final StoredRules stored;
    private final String predicate;
    private final List<Column> columns;
    private final Additions additions;
    private final Span place;
    private final Map<List<KeyTable>, CachedPlan> plans = new ConcurrentHashMap<>();

    public RuleGoal(StoredRules stored, String predicate, List<Column> columns, Additions additions, Span place) {
        this.stored = stored;
        this.predicate = predicate;
        this.columns = columns;
        this.additions = additions;
        this.place = place;
    }

    /** The goal of a derived relation, whose plans all statements share. */
    public static RuleGoal of(StoredRules stored, String predicate, List<Column> columns) {
        return stored.plan(
                List.of(RuleGoal.class, predicate),
                RuleGoal.class,
                () -> new RuleGoal(
                        stored, predicate, columns, Additions.NONE, new Span(new Source("<sql>", ""), 0, 0)));
    }

    public String predicate() {
        return predicate;
    }

    /** Leaves out the keys that have a fraction for a column of integers. */
    List<List<Value>> possible(List<Integer> bound, List<List<Value>> keys) {
        keys.removeIf(key -> IntStream.range(0, key.size())
                .anyMatch(i -> columns.get(bound.get(i)).type() == Type.INTEGER
                        && key.get(i).type() != Type.INTEGER));
        return keys;
    }

    /** A relation without arguments answers in one column. */
    int[] positionsIn(List<Column> answers) {
        return columns.isEmpty()
                ? new int[1]
                : IntStream.range(0, columns.size())
                        .map(i -> Column.indexOf(answers, variable(i).name()))
                        .toArray();
    }

    public Plan plan(List<KeyTable> keys, Snapshot snapshot, Budget budget) {
        return plans.computeIfAbsent(keys, unused -> new CachedPlan())
                .on(snapshot, () -> Optional.of(plan(keys, statistics(keys, stored.statistics(snapshot, budget)))))
                .orElseThrow();
    }

    public String explain(List<KeyTable> keys, Snapshot snapshot, Budget budget) {
        Statistics statistics = statistics(keys, stored.statistics(snapshot, budget));
        return Explanation.ofGroups(plan(keys, statistics), statistics);
    }

    /** Adds what is expected of the tables that only this goal has. */
    private Statistics statistics(List<KeyTable> keys, Statistics ofStored) {
        Statistics statistics = ofStored;
        for (Map.Entry<String, Input> input : additions.tables().entrySet()) {
            statistics = statistics.with(
                    input.getKey(), Profile.ofSize(input.getValue().rows()));
        }
        for (int place = 0; place < keys.size(); place++) {
            KeyTable key = keys.get(place);
            // The plan serves other keys too, so it does not count on these to repeat any value.
            double[] distinct = new double[key.columns().size()];
            Arrays.fill(distinct, key.magnitude() == 1 ? 1 : Math.pow(8, key.magnitude()) / 10);
            statistics = statistics.with(KEYS_TABLE + place, Profile.of(distinct[0], distinct));
        }
        return statistics;
    }

    private Plan plan(List<KeyTable> keys, Statistics statistics) {
        Map<String, List<Column>> tables = new HashMap<>(stored.schema().tables());
        additions.tables().forEach((name, input) -> tables.put(name, input.columns()));
        List<Node> atoms = new ArrayList<>();
        for (KeyTable key : keys) {
            String table = KEYS_TABLE + atoms.size();
            tables.put(
                    table,
                    key.columns().stream()
                            .map(columns::get)
                            .map(column -> new Column(column.name(), column.type(), false))
                            .toList());
            atoms.add(atom(table, key.columns()));
        }
        atoms.add(atom(predicate, IntStream.range(0, columns.size()).boxed().toList()));
        List<Sentence> sentences = new ArrayList<>(additions.sentences());
        sentences.add(new Sentence.Question(
                atoms.size() == 1 ? atoms.get(0) : new Node.Operator(",", atoms, 2, place), place));
        List<ParsedSource> sources = new ArrayList<>(stored.sources());
        sources.add(new ParsedSource(place.source(), sentences, List.of(), Set.of()));
        CheckedProgram program = Checker.check(
                sources,
                new Checker.Given(stored.schema().withTables(tables), Map.of(), additions.operations(), Meter.NONE));
        return Planner.plan(program, program.queries().get(0), Planner.Options.STANDARD, statistics);
    }

    private Node atom(String name, List<Integer> of) {
        return new Node.Compound(name, of.stream().<Node>map(this::variable).toList(), 1, place);
    }

    private Node.Var variable(int column) {
        return new Node.Var("C" + (column + 1), place);
    }
}
