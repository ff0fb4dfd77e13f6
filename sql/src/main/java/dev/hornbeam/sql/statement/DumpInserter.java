package dev.hornbeam.sql.statement;

import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Inserts the rows of another system's dump. A column that cannot hold one of that system's values is widened, with a note. */
public final class DumpInserter implements Consumer<List<Value>> {
    private static final Set<String> NOT_FINITE = Set.of("infinity", "-infinity", "Infinity", "-Infinity", "NaN");

    private final Writes writes;
    private final int[] positions;
    private final Definitions.Style style;
    private TableDefinition table;
    private List<UnaryOperator<Value>> readers;
    private Consumer<List<Value>> inserter;

    /** The rows have values for the columns at these positions. */
    public DumpInserter(Writes writes, TableDefinition table, int[] positions, Definitions.Style style) {
        this.writes = writes;
        this.positions = positions;
        this.style = style;
        this.table = table;
        this.readers = readers();
        this.inserter = writes.inserter(table, positions);
    }

    @Override
    public void accept(List<Value> given) {
        Value[] row = new Value[positions.length];
        for (int i = 0; i < row.length; i++) {
            Value value = style.origin() == Definitions.Origin.SQLITE ? spellInfinity(given.get(i)) : given.get(i);
            makeRoom(table.columns().get(positions[i]), value);
            row[i] = readers.get(i).apply(value);
        }
        inserter.accept(Arrays.asList(row));
    }

    /** SQLite writes it as a number that no double holds, such as 1e999. */
    private static Value spellInfinity(Value value) {
        double number =
                value instanceof Value.Decimal decimal ? decimal.decimal().doubleValue() : 0;
        return Double.isInfinite(number) ? Value.of(Double.toString(number)) : value;
    }

    private void makeRoom(TableColumn column, Value value) {
        Type type = column.type().valueType();
        boolean isTime = type == Type.DATE || type == Type.TIMESTAMP;
        if (value instanceof Value.Text text && (isTime || type == Type.DECIMAL) && NOT_FINITE.contains(text.text())) {
            alter(column, "TYPE text", "is text", value);
        } else if (isTime && column.notNull() && DumpValues.isZeroDate(value)) {
            alter(column, "DROP NOT NULL", "may be null", value);
        } else if (type == Type.INTEGER
                && value instanceof Value.Decimal
                && style.origin() == Definitions.Origin.MYSQL) {
            alter(column, "TYPE numeric", "is a decimal", value);
        }
    }

    private void alter(TableColumn column, String change, String outcome, Value cause) {
        String statement = "ALTER TABLE " + SqlToken.quote(table.name()) + " ALTER COLUMN "
                + SqlToken.quote(column.name()) + " " + change;
        new Writes(writes.host, writes.transaction, Parameters.NONE, writes.session, writes.budget)
                .run(Tokens.stored("the widening of " + column.name(), statement), Definitions.Style.OWN);
        style.notes().accept(table.name() + "." + column.name() + " " + outcome + ", because it holds " + cause);
        table = writes.transaction.definition(table.name());
        readers = readers();
        inserter = writes.inserter(table, positions);
    }

    private List<UnaryOperator<Value>> readers() {
        return Arrays.stream(positions)
                .mapToObj(i -> DumpValues.reader(table, table.columns().get(i), style, writes.transaction))
                .toList();
    }
}
