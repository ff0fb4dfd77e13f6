package dev.hornbeam.database.sql;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.database.Database;
import dev.hornbeam.database.sql.plan.SqlQuery;
import dev.hornbeam.database.sql.plan.SqlTypes;
import dev.hornbeam.database.sql.text.SqlToken;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** Evaluates a table's CHECK constraints on a row, as a query over a one-row table of parameters. */
public final class CheckConstraints {
    private CheckConstraints() {}

    /** Throws at once if a constraint is not a valid condition on the table's columns. */
    public static Consumer<List<Value>> of(TableDefinition table, Database database) {
        List<Constraint.Check> checks = table.constraints(Constraint.Check.class);
        String conditions =
                checks.stream().map(check -> "(" + check.sql() + ") IS FALSE").collect(joining(", "));
        String columns = table.columns().stream()
                .map(column -> cell(column) + " AS " + SqlToken.quote(column.name()))
                .collect(joining(", "));
        List<SqlToken> query = Tokens.stored(
                        "a check of " + table.name(),
                        "SELECT " + conditions + " FROM (SELECT " + columns + ") AS " + SqlToken.quote(table.name()))
                .rest();
        Function<List<Value>, SqlQuery> onRow =
                row -> database.read((snapshot, program) -> new SqlQuery(query, row, program, snapshot));
        onRow.apply(Collections.nCopies(table.columns().size(), Value.NULL)).types();
        return row -> {
            List<Value> broken =
                    onRow.apply(row).run(new Budget(Limits.standard())).toList().get(0);
            int first = broken.indexOf(new Value.Bool(true));
            if (first >= 0) {
                throw new InputException(
                        Code.CHECK_VIOLATION,
                        "a row of " + table.name() + " fails the check "
                                + checks.get(first).name() + ": "
                                + checks.get(first).sql(),
                        "change the values");
            }
        };
    }

    private static String cell(TableColumn column) {
        boolean open =
                column.type().kind() == SqlType.Kind.DECIMAL && column.type().precision() == 0;
        return "CAST(? AS " + (open ? "DECIMAL(" + Value.MAX_DIGITS + ", " + SqlTypes.OPEN_SCALE + ")" : column.type())
                + ")";
    }
}
