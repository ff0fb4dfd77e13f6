package dev.hornbeam.database.jdbc;

import dev.hornbeam.client.ExtraRequest;
import dev.hornbeam.database.Session;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.catalog.StoredExpression;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.util.List;
import java.util.stream.IntStream;

/** Gives a write a RETURNING clause for the columns that the driver has asked for, and keeps its rows until they are fetched. */
final class GeneratedKeys {
    /** As {@link ExtraRequest.Verb#WANT_KEYS} gave them. */
    volatile List<String> wanted = List.of();

    private volatile Listing last = none();

    boolean applyTo(SqlStatement statement) {
        return !wanted.isEmpty()
                && statement.givesCount()
                && !statement.target().isEmpty();
    }

    SqlStatement returning(SqlStatement statement, Session session) {
        if (!applyTo(statement)) {
            return statement;
        }
        List<String> columns = columnsOf(session.table(statement.target()));
        return columns.isEmpty() ? statement : statement.returning(columns);
    }

    /** Where none are named, they are the columns that draw from a sequence, or else those of the primary key. */
    private List<String> columnsOf(TableDefinition table) {
        List<String> given = wanted.subList(1, wanted.size());
        if (!given.isEmpty()) {
            return given.stream()
                    .map(column -> table.columnNames()
                            .get(
                                    wanted.get(0).equals(ExtraRequest.BY_NAME)
                                            ? table.position(column)
                                            : position(column, table)))
                    .toList();
        }
        List<String> numbered = table.columns().stream()
                .filter(column ->
                        Texts.lower(StoredExpression.defaultOf(column).sql()).startsWith("nextval"))
                .map(TableColumn::name)
                .toList();
        return numbered.isEmpty()
                ? table.primaryKey().map(Constraint.Key::columns).orElse(List.of())
                : numbered;
    }

    private static int position(String number, TableDefinition table) {
        return IntStream.range(0, table.columns().size())
                .filter(i -> number.equals(Integer.toString(i + 1)))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        Code.UNKNOWN_COLUMN, table.name() + " has no column number " + number, "count from 1"));
    }

    void keep(List<Writes> writes) {
        List<Writes.Returned> all = wanted.isEmpty()
                ? List.of()
                : writes.stream().flatMap(write -> write.returned().stream()).toList();
        Listing keys = all.isEmpty() ? none() : new Listing(all.get(0).heading());
        all.stream()
                .filter(returned ->
                        returned.heading().types().equals(all.get(0).heading().types()))
                .forEach(returned -> returned.rows().toList().forEach(keys::addValues));
        last = keys;
    }

    Listing last() {
        return last;
    }

    private static Listing none() {
        return new Listing("GENERATED_KEY#");
    }
}
