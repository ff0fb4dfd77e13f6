package dev.hornbeam.database.load;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.formats.TableFiles;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.Names;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.DeclaredTables;
import dev.hornbeam.storage.schema.SqlType;
import dev.hornbeam.storage.schema.TableColumn;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Transaction;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Decides where a load's rows go: into the table if there is one, and else into a new one. With {@code replace} the old
 * rows go, and so do the old columns, unless the table has constraints or defaults. A column that was declared in SQL keeps its type.
 */
public final class TableLoad {
    /** A smaller file is inserted row by row, and does not get blocks of its own. */
    private static final int FEW_BYTES = 1 << 16;

    private final Transaction transaction;
    private final String name;
    private final boolean replace;
    private final Optional<TableDefinition> old;
    private final boolean isDeclared;
    private final Optional<TableDefinition> kept;

    public TableLoad(Transaction transaction, String table, boolean replace) {
        this.transaction = transaction;
        this.name = Schema.tableName(table);
        this.replace = replace;
        this.old = transaction.find(name);
        this.isDeclared = DeclaredTables.has(name, transaction.declarations());
        this.kept = old.filter(known -> !replace
                || !known.constraints().isEmpty()
                || known.columns().stream()
                        .anyMatch(column ->
                                column.notNull() || !column.defaultSql().isEmpty()));
    }

    public static LoadReport file(
            Transaction transaction,
            String table,
            Input input,
            ReadOptions options,
            boolean replace,
            TableFile.Listener listener) {
        TableLoad load = new TableLoad(transaction, table, replace);
        Budget batchMemory = transaction.budget().part();
        Supplier<Coding> codings = () -> {
            // The batch before it has been written by now.
            batchMemory.release();
            return new Dictionary(batchMemory);
        };
        TableFile.Bulk bulk = input.size() < FEW_BYTES
                        || !load.kept.map(old -> old.constraints().isEmpty()).orElse(true)
                ? TableFile.Bulk.NONE
                : new TableFile.Bulk(codings, transaction.memoryBytes() / 4 * 3);
        TableFile file = TableFiles.open(input, options, load.expectedColumns(), listener, bulk)
                .orElseThrow(() -> TableFile.empty(input));
        Consumer<List<Value>> insert = load.begin(file.columnsAs(List.of()), file.hasHeader(), input.name());
        long[] rows = {0};
        boolean inBatches = transaction.takesColumns(load.name, file.columns())
                && load.isInOrder(file)
                && file.readBatches(batch -> {
                    rows[0] += batch.size();
                    transaction.insertColumns(
                            load.name,
                            batch.columns(),
                            batch.size(),
                            batch.bytesPerRow(),
                            batch.coding(),
                            () -> listener.progress("loading", rows[0]));
                });
        batchMemory.release();
        return load.report(inBatches ? rows[0] : file.read(insert), file.notes());
    }

    private boolean isInOrder(TableFile file) {
        return kept.isEmpty()
                || !file.hasHeader()
                || Column.names(file.columns()).equals(Column.names(expectedColumns()));
    }

    /** The columns that the rows are read as; none if nobody has chosen any. */
    public List<Column> expectedColumns() {
        return (isDeclared ? old : kept).map(TableLoad::columnsOf).orElse(List.of());
    }

    /** Returns what takes rows with the {@code found} columns. They are matched by name if they are {@code named}. */
    public Consumer<List<Value>> begin(List<Column> found, boolean named, String source) {
        List<String> expected = Column.names(expectedColumns());
        List<String> names = Column.names(found);
        if (kept.isPresent() && (names.size() != expected.size() || (named && !names.containsAll(expected)))) {
            throw new InputException(
                    Code.BAD_DATA,
                    source + " has the columns " + String.join(", ", names) + ", but the table " + name + " has "
                            + String.join(", ", expected),
                    replace
                            ? "make them agree, or drop the table first: --replace keeps the columns of a table with constraints or defaults"
                            : "make them agree; or use --no-header if the first line is a row, --replace, or another --table");
        }
        if (replace || old.isEmpty()) {
            transaction.define(
                    kept.orElseGet(() -> new TableDefinition(
                            name,
                            IntStream.range(0, found.size())
                                    .mapToObj(i -> columnFor(found, i, named))
                                    .toList(),
                            List.of())),
                    none -> {});
        }
        if (kept.isEmpty() || !named || names.equals(expected)) {
            return row -> transaction.insert(name, row);
        }
        int[] order = expected.stream().mapToInt(names::indexOf).toArray();
        return row ->
                transaction.insert(name, Arrays.stream(order).mapToObj(row::get).toList());
    }

    /** A column without values, whose type is any, says nothing against the type that it had. */
    private TableColumn columnFor(List<Column> found, int position, boolean named) {
        Column column = found.get(position);
        List<Column> before = old.map(TableLoad::columnsOf).orElse(List.of());
        int same = named || !isDeclared || before.size() != found.size()
                ? Column.indexOf(before, column.name())
                : position;
        return same >= 0 && (isDeclared || column.type() == Type.ANY)
                ? old.orElseThrow().columns().get(same)
                : new TableColumn(column.name(), SqlType.of(column.type() == Type.ANY ? Type.TEXT : column.type()));
    }

    public LoadReport report(long rows, List<String> notes) {
        return new LoadReport(
                name,
                old.isEmpty() ? "created" : replace ? "replaced" : "appended",
                rows,
                columnsOf(transaction.definition(name)),
                notes);
    }

    /** The columns of a table, under the names that a file's headings would become. */
    static List<Column> columnsOf(TableDefinition table) {
        List<String> names = Names.ofColumns(table.columnNames());
        return IntStream.range(0, names.size())
                .mapToObj(i -> new Column(
                        names.get(i),
                        table.columns().get(i).type().valueType(),
                        !table.columns().get(i).notNull()))
                .toList();
    }
}
