package dev.hornbeam.sql.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.StoredRules;
import dev.hornbeam.sql.algebra.BoundQuery;
import dev.hornbeam.sql.algebra.BoundStatement;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.algebra.Exprs;
import dev.hornbeam.sql.algebra.Modification;
import dev.hornbeam.sql.algebra.Slots;
import dev.hornbeam.sql.run.Evaluator;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.run.Operator;
import dev.hornbeam.sql.run.SlotCursor;
import dev.hornbeam.sql.run.StatementFrame;
import dev.hornbeam.sql.run.Writer;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.storage.store.TableVersion;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A query or a write, ready to run any number of times, on any thread. */
public final class StatementPlan {
    private final BoundStatement statement;
    private final List<Evaluator> prelude;
    private final List<Writer> writers = new ArrayList<>();
    private final Operator result;
    private final int slots;
    private final Heading heading;
    private final List<Explainer.Wording> explanation;
    private final Map<String, TableVersion.Extent> tables = new HashMap<>();

    public StatementPlan(BoundStatement statement, StoredRules rules, Snapshot snapshot, Budget budget) {
        Planning planning = new Planning(statement, rules, snapshot, budget);
        this.statement = statement;
        this.heading = new Heading(statement.names(), Exprs.types(statement.resultColumns()));
        this.prelude = statement.prelude().stream()
                .map(definition -> planning.compile(definition.value(), 1))
                .toList();
        statement
                .writes()
                .forEach(write -> writers.add(planning.explainer.under(
                        () -> "write to " + write.table().name(), () -> writer(write, planning))));
        BoundQuery query = statement.result();
        this.result = query == null
                ? Operator.EMPTY
                : planning.relations.plan(query.rows(), Demand.once(Slots.free(query.columns())));
        this.slots = planning.slots();
        this.explanation = planning.explainer.lines();
        planning.estimates.tables.forEach(
                name -> tables.put(name, snapshot.table(name).extent()));
    }

    private static Writer writer(Modification write, Planning planning) {
        List<Expr> read = new ArrayList<>(write.expressions());
        read.add(write.target().get(write.target().size() - 1));
        Operator rows = planning.relations.plan(write.rows(), Demand.once(Slots.free(read)));
        IdentityHashMap<Expr, Evaluator> compiled = new IdentityHashMap<>();
        write.expressions()
                .forEach(expression ->
                        compiled.put(expression, planning.compile(expression, planning.estimates.rows(write.rows()))));
        planning.fix(write.returned().slot());
        return new Writer(write, rows, expression -> requireNonNull(compiled.get(expression)));
    }

    public Heading heading() {
        return heading;
    }

    public BoundStatement statement() {
        return statement;
    }

    /** Whether a table has changed so much that another plan might be better. */
    public boolean isStale(Snapshot snapshot) {
        for (Map.Entry<String, TableVersion.Extent> table : tables.entrySet()) {
            if (snapshot.table(table.getKey()).extent().isFarFrom(table.getValue())) {
                return true;
            }
        }
        return false;
    }

    public String explain(Snapshot snapshot, Budget budget) {
        return explanation.stream().map(line -> line.of(snapshot, budget)).collect(joining());
    }

    public StatementFrame begin(Execution execution, List<Value> parameters) {
        StatementFrame frame = new StatementFrame(new Object[slots], execution);
        frame.slots[BoundStatement.EXECUTION.slot()] = execution;
        for (int i = 0; i < parameters.size(); i++) {
            if (parameters.get(i) instanceof Value.Text given) {
                long bytes =
                        Datums.bytesToParse(given.text(), statement.parameters().get(i));
                if (bytes > 0) {
                    frame.temporaries.need(given, bytes);
                }
            }
            frame.slots[i + 1] =
                    Datums.fromValue(parameters.get(i), statement.parameters().get(i));
        }
        for (int i = 0; i < prelude.size(); i++) {
            frame.slots[statement.prelude().get(i).variable().slot()] =
                    prelude.get(i).evaluate(frame);
        }
        return frame;
    }

    /** Carries out the writes, and returns how many rows the last has changed. */
    public long write(StatementFrame frame) {
        Map<String, Set<Long>> changed = new HashMap<>();
        long count = 0;
        for (Writer writer : writers) {
            count = writer.run(frame, changed.computeIfAbsent(writer.table(), unused -> new HashSet<>()));
        }
        return count;
    }

    public SlotCursor read(StatementFrame frame) {
        return result.open(frame);
    }
}
