package dev.hornbeam.database.load;

import dev.hornbeam.database.Database;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Names;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.text.Literals;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.csv.Input;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs an SQL script as one transaction. It takes the tables and rows of a plain SQLite or PostgreSQL dump too, and
 * notes what it leaves out.
 */
public final class ScriptLoad {
    private static final Set<String> SKIPPED = Set.of(
            "set",
            "pragma",
            "comment",
            "grant",
            "revoke",
            "analyze",
            "vacuum",
            "select",
            "use",
            "lock",
            "unlock",
            "refresh",
            "security",
            "reset");
    private static final Set<String> TRANSACTION_MARKS = Set.of("begin", "start", "commit", "end");
    private static final Set<String> OWN_OBJECTS = Set.of("table", "rules");

    private final Database database;
    private final Transaction transaction;
    private final Input input;
    private final boolean replace;
    private final Budget budget;
    private final SessionContext session = SessionContext.none(true);
    private final Map<String, Long> rowsByTable = new LinkedHashMap<>();
    private final Map<String, Integer> skipped = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private Definitions.Origin dialect = Definitions.Origin.OWN;

    private ScriptLoad(Database database, Transaction transaction, Input input, boolean replace, Budget budget) {
        this.database = database;
        this.transaction = transaction;
        this.input = input;
        this.replace = replace;
        this.budget = budget;
    }

    /** With {@code replace}, a table that the script creates takes the place of one of that name. */
    public static List<LoadReport> load(
            Database database, Transaction transaction, Input input, boolean replace, Budget budget) {
        ScriptLoad load = new ScriptLoad(database, transaction, input, replace, budget);
        try (ScriptReader script = new ScriptReader(input)) {
            for (Tokens statement = script.next(); statement != null; statement = script.next()) {
                load.dialect = script.dialect();
                Span place = statement.place();
                try {
                    budget.check();
                    load.run(statement, script);
                } catch (InputException error) {
                    throw error.at(place);
                }
            }
        }
        return load.reports();
    }

    private void run(Tokens statement, ScriptReader script) {
        String verb = statement.peek(0).word();
        String object = statement
                .peek(
                        statement.peek(1).is("or")
                                ? 3
                                : statement.peek(1).word().matches("unlogged|temp(orary)?") ? 2 : 1)
                .word();
        if (TRANSACTION_MARKS.contains(verb)) {
            return;
        } else if (verb.equals("savepoint")) {
            throw Failures.unsupported("a savepoint in a script that is loaded");
        } else if (verb.equals("rollback")) {
            throw new InputException(
                    Code.BAD_DATA,
                    "the script ends in ROLLBACK, as a dump does that met errors",
                    "make the dump again; nothing was loaded");
        }
        boolean defines = Set.of("create", "alter", "drop").contains(verb);
        boolean internal = dialect == Definitions.Origin.SQLITE
                && IntStream.range(2, 6)
                        .anyMatch(i -> statement.peek(i).isName()
                                && statement.peek(i).name().startsWith("sqlite_"));
        boolean foreignObject = defines && dialect != Definitions.Origin.OWN && !OWN_OBJECTS.contains(object);
        boolean setsSequence = dialect == Definitions.Origin.OWN && statement.contains("setval");
        if ((SKIPPED.contains(verb) && !setsSequence)
                || foreignObject
                || internal
                || (verb.equals("alter") && dialect != Definitions.Origin.OWN && !statement.contains("constraint"))) {
            String kind = internal
                    ? "statement on SQLite's own tables"
                    : (defines ? verb + " " + object : verb).toUpperCase(Locale.ROOT);
            skipped.merge(kind, 1, Integer::sum);
        } else if (verb.equals("copy")) {
            copy(statement, script);
        } else {
            Writes writes = writes();
            writes.run(statement, new Definitions.Style(dialect, replace, notes::add, this::typeOfValues));
            writes.table()
                    .ifPresent(table -> rowsByTable.merge(
                            table, verb.equals("update") || verb.equals("delete") ? 0 : writes.count(), Long::sum));
        }
    }

    private Writes writes() {
        return new Writes(database, transaction, Parameters.NONE, session, budget);
    }

    private void copy(Tokens statement, ScriptReader script) {
        statement.expect("copy");
        TableDefinition table = transaction.definition(nameIn(statement));
        int[] positions = table.positions(statement.peek(0).is("(") ? statement.names() : table.columnNames());
        if (!statement.accept("from", "stdin") || !statement.atEnd()) {
            throw new InputException(
                    Code.NOT_SUPPORTED,
                    "only COPY … FROM stdin, as pg_dump writes it, is supported",
                    "load a CSV file with hornbeam load");
        }
        Consumer<List<Value>> inserter = writes().inserter(table, positions);
        script.copyRows(fields -> {
            if (fields.size() != positions.length) {
                throw new InputException(
                        Code.BAD_DATA,
                        "this row has " + fields.size() + " fields, but COPY names " + positions.length + " columns",
                        "separate the fields with tabs");
            }
            inserter.accept(fields);
            rowsByTable.merge(table.name(), 1L, Long::sum);
        });
    }

    /** SQLite lets any column hold anything, so the script is searched for what a table's columns do hold. */
    private List<Set<Type>> typeOfValues(String table) {
        List<Set<Type>> types = new ArrayList<>();
        try (ScriptReader script = new ScriptReader(input)) {
            for (Tokens statement = script.next(); statement != null; statement = script.next()) {
                if (statement.accept("insert", "into")
                        && nameIn(statement).equals(table)
                        && statement.accept("values")) {
                    List<Tokens> cells = statement.parenthesised().split();
                    for (int column = 0; column < cells.size(); column++) {
                        if (column == types.size()) {
                            types.add(EnumSet.noneOf(Type.class));
                        }
                        Value value = Literals.of(cells.get(column), List.of()).orElse(Value.of(""));
                        types.get(column).addAll(value.isNull() ? Set.of() : Set.of(value.type()));
                    }
                }
            }
        }
        return types;
    }

    private String nameIn(Tokens statement) {
        return Names.stored(statement.qualifiedName(), transaction.declarations());
    }

    private List<LoadReport> reports() {
        List<LoadReport> reports = new ArrayList<>();
        rowsByTable.forEach((table, rows) -> transaction
                .find(table)
                .ifPresent(definition -> reports.add(
                        new LoadReport(table, "written", rows, TableLoad.columnsOf(definition), List.of()))));
        skipped.forEach((kind, count) -> notes.add("skipped " + count + " × " + kind));
        reports.add(new LoadReport("", "ran " + input.name(), 0, List.of(), List.copyOf(notes)));
        return reports;
    }
}
