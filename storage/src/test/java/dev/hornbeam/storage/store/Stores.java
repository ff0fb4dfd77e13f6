package dev.hornbeam.storage.store;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** Short ways for tests to use a store. */
final class Stores {
    static final long AMPLE = 1L << 28;

    static final Transaction.Guard NO_GUARD = new Transaction.Guard() {
        @Override
        public Transaction.RowCheck rowCheck(TableDefinition table, Budget budget) {
            return (row, unused) -> row;
        }

        @Override
        public void checkStructure(Structure before, Structure after) {}
    };

    private Stores() {}

    static Budget budget() {
        return new Budget(Limits.standard());
    }

    static Transaction begin(Store store, Transaction.Mode mode) {
        return new Transaction(store, mode, NO_GUARD, budget());
    }

    static void write(Store store, Consumer<Transaction> work) {
        try (Transaction transaction = begin(store, Transaction.Mode.EXCLUSIVE)) {
            work.accept(transaction);
            transaction.commit(budget());
        }
    }

    /** A table of a number and a text. */
    static TableDefinition pairs(String name, Constraint... constraints) {
        return new TableDefinition(
                name,
                List.of(new TableColumn("n", SqlType.of(Type.INTEGER)), new TableColumn("t", SqlType.of(Type.TEXT))),
                List.of(constraints));
    }

    static List<Value> pair(long number, String text) {
        return List.of(Value.of(number), Value.of(text));
    }

    static List<Row> rows(Iterator<Row> rows) {
        List<Row> all = new ArrayList<>();
        rows.forEachRemaining(all::add);
        return all;
    }

    static List<List<Value>> values(Snapshot snapshot, String table) {
        return rows(snapshot.reader(table, budget()).all()).stream()
                .map(Row::values)
                .toList();
    }

    /** Unpacks one of the files in src/test/resources/formats. */
    static Path unpack(String fixture, Path file) throws IOException {
        try (InputStream packed =
                new GZIPInputStream(Stores.class.getResourceAsStream("/formats/" + fixture + ".gz"))) {
            Files.copy(packed, file);
        }
        return file;
    }
}
