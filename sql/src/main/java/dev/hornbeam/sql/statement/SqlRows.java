package dev.hornbeam.sql.statement;

import dev.hornbeam.engine.RowStream;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.plan.StatementPlan;
import dev.hornbeam.sql.run.Execution;
import dev.hornbeam.sql.run.SlotCursor;
import dev.hornbeam.sql.run.StatementFrame;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.sql.type.TextForms;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The result of one run of a plan. After a failure every further read fails too, so a part is never taken for the whole. */
public final class SqlRows implements RowStream {
    private final StatementPlan plan;
    private final Execution execution;
    private final StatementFrame frame;
    private final long changed;
    private final List<Expr.Variable> variables;
    private final Value[] row;
    private @Nullable List<Column> columns;
    private @Nullable SlotCursor cursor;
    private boolean forStorage;
    private @Nullable HornbeamException failure;

    SqlRows(StatementPlan plan, Execution execution, StatementFrame frame, long changed) {
        this.plan = plan;
        this.execution = execution;
        this.frame = frame;
        this.changed = changed;
        this.variables = plan.statement().resultColumns();
        this.row = new Value[variables.size()];
    }

    /** How many rows the statement's own write has changed. */
    long changed() {
        return changed;
    }

    public Heading heading() {
        return plan.heading();
    }

    @Override
    public List<Column> columns() {
        if (columns == null) {
            columns = IntStream.range(0, row.length)
                    .mapToObj(i -> new Column(
                            plan.statement().labels().get(i),
                            variables.get(i).type().stored().valueType(),
                            true))
                    .toList();
        }
        return columns;
    }

    @Override
    public boolean next() {
        if (failure != null) {
            throw failure;
        }
        try {
            return advance();
        } catch (HornbeamException error) {
            failure = error;
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            cursor = null;
            failure = SqlQuery.explain(exhausted);
        }
        throw failure;
    }

    private boolean advance() {
        execution.budget.spend(1);
        if (cursor == null) {
            cursor = plan.read(frame);
        }
        if (!cursor.next()) {
            cursor = SlotCursor.EMPTY;
            return false;
        }
        for (int i = 0; i < row.length; i++) {
            row[i] =
                    shown(frame.slots[variables.get(i).slot()], variables.get(i).type());
        }
        return true;
    }

    /** Hornbeam's own dialect shows an array in square brackets, and bytes as their digits alone. */
    private Value shown(@Nullable Object datum, DataType type) {
        if (datum != null
                && execution.session.dialect == Dialect.HORNBEAM
                && (type.is(DataType.Kind.ARRAY) || type.is(DataType.Kind.BYTEA))
                && !forStorage) {
            return Value.of(
                    datum instanceof List<?> items
                            ? TextForms.inBrackets(items, type.element())
                            : datum.toString().substring(2));
        }
        return Datums.toValue(datum, type);
    }

    /** Has it give values as a table takes them. */
    SqlRows forStorage() {
        forStorage = true;
        return this;
    }

    @Override
    public Value get(int column) {
        return row[column];
    }

    @Override
    public Map<String, Long> stats() {
        return execution.stats();
    }

    @Override
    public void close() {
        execution.close();
    }
}
