package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.sql.recursion.RecursiveWith;
import dev.hornbeam.database.sql.text.SqlText;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.store.Snapshot;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.jspecify.annotations.Nullable;

/** A query with its parameters, on one snapshot. Its plan is cached for as long as the structure stays the same. */
public final class SqlQuery {
    /** Plans depend a little on the sizes of tables, so they are made again when those have changed a lot. */
    private record PlanKey(String sql, List<Integer> magnitudes) {}

    private final CompiledQuery compiled;
    private final List<Value> values;
    private final Snapshot snapshot;

    public SqlQuery(List<SqlToken> tokens, List<Value> parameters, StoredProgram program, Snapshot snapshot) {
        Parameters bound = Parameters.bind(tokens, parameters);
        List<Integer> magnitudes = snapshot.tables().values().stream()
                .map(table -> Long.numberOfLeadingZeros(table.rowCount() | 1023) / 3)
                .toList();
        this.compiled = program.plan(
                new PlanKey(new SqlText(bound.tokens()).text(), magnitudes),
                CompiledQuery.class,
                () -> compile(bound.tokens(), program, snapshot));
        this.values = bound.values();
        this.snapshot = snapshot;
    }

    private static CompiledQuery compile(List<SqlToken> tokens, StoredProgram program, Snapshot snapshot) {
        SqlText text = new SqlText(tokens);
        Set<String> tables = Set.of();
        try {
            SqlParsing.Parsed parsed = SqlParsing.parse(tokens);
            text = parsed.text();
            SqlCompiler compiler = new SqlCompiler(program, snapshot, text);
            tables = compiler.catalog().names();
            return compiler.finish(RecursiveWith.expand(parsed.query(), compiler));
        } catch (RuntimeException | AssertionError | StackOverflowError | LinkageError failure) {
            throw SqlErrors.whilePlanning(failure, text, tables);
        }
    }

    public String explain(Statistics statistics) {
        return compiled.plan().explain(statistics);
    }

    public List<SqlType> types() {
        return compiled.plan().rowType().getFieldList().stream()
                .map(field -> SqlTypes.shown(field.getType()))
                .toList();
    }

    public List<Column> columns() {
        return compiled.plan().rowType().getFieldList().stream()
                .map(field -> new Column(
                        field.getName(), SqlTypes.shown(field.getType()).valueType(), true))
                .toList();
    }

    public Result run(Budget budget) {
        return new Result(new Output(Execution.of(compiled, snapshot, values, budget)), budget).withSqlTypes(types());
    }

    /** After a failure every further read fails too, so a part is never taken for the whole. */
    private final class Output implements RowStream {
        private final Execution execution;
        private final List<Column> columns = SqlQuery.this.columns();
        private final List<RelDataTypeField> fields = compiled.plan().rowType().getFieldList();
        private final Value[] row = new Value[fields.size()];
        private @Nullable Iterator<@Nullable Object[]> rows;
        private @Nullable HornbeamException failure;

        Output(Execution execution) {
            this.execution = execution;
        }

        @Override
        public List<Column> columns() {
            return columns;
        }

        @Override
        public boolean next() {
            if (failure != null) {
                throw failure;
            }
            try {
                execution.budget().spend(1);
                if (rows == null) {
                    rows = compiled.plan().run(execution);
                }
                if (!rows.hasNext()) {
                    return false;
                }
                @Nullable Object[] found = rows.next();
                Arrays.setAll(
                        row, i -> SqlTypes.fromCalcite(found[i], fields.get(i).getType()));
                return true;
            } catch (RuntimeException | AssertionError | VirtualMachineError | LinkageError thrown) {
                rows = null;
                failure = SqlErrors.whileRunning(thrown);
                throw failure;
            }
        }

        @Override
        public Value get(int column) {
            return row[column];
        }

        @Override
        public void close() {
            execution.close();
        }

        @Override
        public Map<String, Long> stats() {
            return execution.stats();
        }
    }
}
