package dev.hornbeam.sql.statement;

import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.text.Literals;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** An INSERT of constants and parameters. It needs no parser and no plan, which matters to a dump with millions of them. */
final class PlainInsert {
    private final Writes writes;
    private final TableDefinition table;
    private final int[] positions;
    private final Definitions.Style style;
    private final List<List<Value>> rows = new ArrayList<>();
    private final List<Span> places = new ArrayList<>();

    private PlainInsert(Writes writes, TableDefinition table, int[] positions, Definitions.Style style) {
        this.writes = writes;
        this.style = style;
        this.table = table;
        this.positions = positions;
    }

    /** False if the statement is anything more, and nothing has then been done. */
    static boolean tryTo(Tokens statement, List<Value> parameters, Writes writes, Definitions.Style style) {
        if (!statement.accept("insert", "into")) {
            return false;
        }
        TableDefinition table =
                writes.transaction.find(writes.nameIn(statement)).orElse(null);
        Tokens named = statement.peek(0).is("(") ? statement.parenthesised() : null;
        boolean overriding = statement.accept("overriding", "system", "value");
        if (table == null || !statement.accept("values")) {
            return false;
        }
        List<String> names = named == null
                ? table.columnNames()
                : named.split().stream().map(Tokens::name).toList();
        PlainInsert insert = new PlainInsert(writes, table, table.positions(names), style);
        if (Set.copyOf(names).size() < names.size() || !insert.read(statement, parameters)) {
            return false;
        }
        for (int i = 0; i < names.size() && !overriding; i++) {
            Sequence.requireWritable(table.columns().get(insert.positions[i]), writes.transaction.declarations());
        }
        insert.run();
        return true;
    }

    private boolean read(Tokens statement, List<Value> parameters) {
        boolean isMySql = style.origin() == Definitions.Origin.MYSQL;
        do {
            places.add(statement.place());
            List<Tokens> cells =
                    statement.peek(0).is("(") ? statement.parenthesised().split() : List.of();
            List<Value> row = new ArrayList<>(cells.size());
            for (int i = 0; i < cells.size() && cells.size() == positions.length; i++) {
                SqlType wanted = table.columns().get(positions[i]).type();
                // Only MySQL's types of characters keep their length here.
                boolean spellsText = isMySql
                        && cells.get(i).peek(0).is("x")
                        && wanted.kind() == SqlType.Kind.VARCHAR
                        && wanted.precision() > 0;
                boolean isTime = wanted.valueType() == Type.TIMESTAMP && style.origin() == Definitions.Origin.OWN;
                boolean isParameter = cells.get(i).peek(0).parameter() >= 0;
                Literals.of(cells.get(i), parameters)
                        .map(value -> isTime && (!isParameter || value instanceof Value.Text)
                                ? Datums.toMicroseconds(value)
                                : value)
                        .map(value -> spellsText ? DumpValues.textOfBytes(value) : value)
                        .filter(value ->
                                !isRounded(value.type(), wanted.valueType()) || (isMySql && isLargeUnsigned(value)))
                        .ifPresent(row::add);
            }
            if (row.size() != positions.length) {
                return false;
            }
            rows.add(row);
        } while (statement.accept(","));
        return statement.atEnd();
    }

    private static boolean isRounded(Type given, Type wanted) {
        return (given == Type.DECIMAL && wanted == Type.INTEGER) || (given == Type.TIMESTAMP && wanted == Type.DATE);
    }

    private static boolean isLargeUnsigned(Value value) {
        return value instanceof Value.Decimal large
                && large.decimal().scale() <= 0
                && large.decimal().toBigInteger().bitLength() == Long.SIZE;
    }

    private void run() {
        Consumer<List<Value>> inserter = style.origin() == Definitions.Origin.OWN
                ? writes.inserter(table, positions)
                : new DumpInserter(writes, table, positions, style);
        for (int number = 0; number < rows.size(); number++) {
            try {
                inserter.accept(rows.get(number));
            } catch (InputException refused) {
                throw refused.at(places.get(number));
            }
        }
    }
}
