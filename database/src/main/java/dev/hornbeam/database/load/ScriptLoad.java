package dev.hornbeam.database.load;

import dev.hornbeam.database.Database;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.catalog.Sequence;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.statement.Definitions;
import dev.hornbeam.sql.statement.Definitions.Origin;
import dev.hornbeam.sql.statement.DumpInserter;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.Writes;
import dev.hornbeam.sql.text.SqlToken;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.storage.schema.Constraint;
import dev.hornbeam.storage.schema.TableDefinition;
import dev.hornbeam.storage.store.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Runs an SQL script as one transaction. Of another system's script it takes the tables and rows, and notes what it leaves out. */
public final class ScriptLoad {
    private static final Set<String> TRANSACTION_MARKS = Set.of("begin", "start", "commit", "end");

    private final Database database;
    private final Transaction transaction;
    private final Input input;
    private final Budget budget;
    private final ScriptSurvey survey;
    private final Definitions.Style style;
    private final Inheritance inheritance;
    private final SessionContext session = SessionContext.none(true);
    private final Map<String, Long> rowsByTable = new LinkedHashMap<>();
    private final Set<String> created = new HashSet<>();
    private final Map<String, Tokens> domains = new HashMap<>();
    private final Map<String, Integer> skipped = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();

    private ScriptLoad(Database database, Transaction transaction, Input input, boolean replace, Budget budget) {
        this.database = database;
        this.transaction = transaction;
        this.input = input;
        this.budget = budget;
        this.survey = ScriptSurvey.of(input);
        this.style = new Definitions.Style(
                survey.origin(), replace, notes::add, new SqliteValues(input, survey, budget)::of, domains);
        this.inheritance = new Inheritance(transaction);
    }

    /** With {@code replace}, a table that the script creates takes the place of one of that name. */
    public static List<LoadReport> load(
            Database database, Transaction transaction, Input input, boolean replace, Budget budget) {
        ScriptLoad load = new ScriptLoad(database, transaction, input, replace, budget);
        load.createSchemas();
        try (ScriptReader script = new ScriptReader(input, load.survey, load.notes::add, budget)) {
            for (Tokens statement = script.next(); statement != null; statement = script.next()) {
                Span place = statement.place();
                try {
                    budget.check();
                    load.run(statement, script);
                } catch (InputException error) {
                    throw error.at(place);
                }
            }
        }
        load.finish();
        return load.reports();
    }

    /** Tables go by their own names, which is how rules read them, unless that would make two of them one. */
    private void createSchemas() {
        Set<String> known = Schemas.schemas(transaction.declarations());
        if (survey.repeatsNames()
                ? survey.origin() != Origin.OWN
                : survey.origin() == Origin.POSTGRESQL && known.size() > 1) {
            survey.schemas().stream()
                    .filter(schema -> !known.contains(schema))
                    .forEach(schema -> Schemas.create(schema, transaction));
            notes.add("the tables keep their schemas: " + String.join(", ", survey.schemas()));
        }
    }

    private void run(Tokens statement, ScriptReader script) {
        String verb = statement.peek(0).word();
        Optional<String> kind = ForeignStatements.skipped(statement, survey.origin());
        if (TRANSACTION_MARKS.contains(verb)) {
            return;
        } else if (verb.equals("savepoint")) {
            throw Failures.unsupported("a savepoint in a script that is loaded");
        } else if (verb.equals("rollback")) {
            throw new InputException(
                    Code.BAD_DATA,
                    "the script ends in ROLLBACK, as a dump does that met errors",
                    "make the dump again; nothing was loaded");
        } else if (verb.equals("source")) {
            notes.add(ScriptReader.notRead(statement.sql()));
        } else if (kind.isPresent()) {
            skipped.merge(kind.get(), 1, Integer::sum);
            noteZone(statement);
            noteDomain(statement);
        } else if (verb.equals("copy")) {
            copy(statement, script);
        } else if (survey.origin() != Origin.OWN
                && (verb.equals("create") || verb.equals("alter") || verb.equals("select"))) {
            define(statement);
        } else {
            write(statement);
        }
    }

    private void define(Tokens statement) {
        String object = statement.peek(0).is("select") ? "" : ForeignStatements.objectOf(statement);
        Tokens rest = statement.fresh();
        if (object.equals("table") && statement.peek(0).is("create")) {
            createTable(statement);
        } else if (object.equals("table") && statement.contains("attach")) {
            String parent = nameIn(ForeignStatements.toTableName(rest));
            rest.expect("attach", "partition");
            inheritance.setParents(transaction.definition(nameIn(rest)).name(), List.of(parent));
        } else if (object.equals("table") || object.equals("rules")) {
            write(statement);
        } else if (object.equals("sequence")
                && rest.accept("create", "sequence")
                && style.replace()
                && Sequence.find(nameIn(rest), transaction.declarations()).isPresent()) {
            // The table that is about to be replaced still draws from it.
            return;
        } else {
            writeOrNote(statement);
        }
    }

    private void createTable(Tokens statement) {
        Tokens rest = statement.fresh();
        rest.until(token -> token.is("table"));
        rest.next();
        boolean ifMissing = rest.accept("if", "not", "exists");
        String name = nameIn(rest);
        if (!created.add(name) && transaction.find(name).isPresent()) {
            if (ifMissing) {
                return;
            }
            throw new InputException(
                    Code.ALREADY_EXISTS,
                    "the script creates two tables called " + name,
                    "dump each schema or database by itself, and load them into two databases");
        }
        write(statement);
        inheritance.setParents(name, Definitions.parentsIn(rest, this::nameIn));
    }

    /**
     * Runs a statement that the rows do not depend on, and notes it as left out if it fails. It must fail before it changes
     * anything.
     */
    private void writeOrNote(Tokens statement) {
        try {
            write(statement.fresh());
        } catch (InputException unusable) {
            if (unusable.firstError().code() == Code.UNIQUE_VIOLATION) {
                throw unusable;
            }
            notes.add("left out "
                    + Texts.left(
                            statement.fresh().until(token -> token.is("as")).sql(), 200) + ", because "
                    + unusable.firstError().message());
        }
    }

    private void write(Tokens statement) {
        boolean adds = !statement.peek(0).is("update") && !statement.peek(0).is("delete");
        Writes writes = writes();
        writes.run(statement, style);
        writes.table().ifPresent(table -> rowsByTable.merge(table, adds ? writes.count() : 0, Long::sum));
    }

    private void noteZone(Tokens statement) {
        if (statement.peek(0).is("set")
                && statement.peek(1).word().matches("time_?zone|time")
                && statement.sql().matches("(?is).*'(?!UTC|.00:00)[^']+'")) {
            notes.add("times without a zone are kept as they are written, in spite of "
                    + statement.sql().replace(" E'", " '"));
        }
    }

    private void noteDomain(Tokens statement) {
        if (statement.accept("create", "domain")) {
            List<String> name = statement.qualifiedName();
            statement.accept("as");
            domains.put(
                    name.get(name.size() - 1),
                    statement.until(token -> token.word().matches("constraint|check|not|null|default|collate")));
            if (!statement.atEnd()) {
                notes.add("left out of the domain " + name.get(name.size() - 1) + ": " + statement.sql());
            }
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
        Consumer<List<Value>> inserter = new DumpInserter(writes(), table, positions, style);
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

    private void finish() {
        inheritance
                .copyUp(parent -> row -> transaction.insert(parent.name(), row), budget)
                .forEach((parent, rows) -> {
                    rowsByTable.merge(parent, rows, Long::sum);
                    notes.add(
                            parent
                                    + " has a copy of the rows of its partitions or children; a later INSERT into one table changes no other");
                });
        for (String table : survey.origin() == Origin.MYSQL ? created : Set.<String>of()) {
            transaction
                    .find(table)
                    .ifPresent(definition -> definition
                            .constraints(Constraint.ForeignKey.class)
                            .forEach(key -> dropIfBroken(definition, key)));
        }
    }

    /** MySQL lets a foreign key refer to columns that are no key, and its dumps switch the checking off. */
    private void dropIfBroken(TableDefinition table, Constraint.ForeignKey key) {
        try {
            transaction.checkForeignKey(table, key);
        } catch (InputException broken) {
            notes.add("left out of " + table.name() + ": the foreign key " + key.name() + ", because "
                    + broken.firstError().message());
            writes().run(
                            Tokens.stored(
                                    input.name(),
                                    "ALTER TABLE " + SqlToken.quote(table.name()) + " DROP CONSTRAINT "
                                            + SqlToken.quote(key.name())),
                            Definitions.Style.OWN);
        }
    }

    private String nameIn(Tokens statement) {
        return session.searchPath().toChange(statement.qualifiedName(), transaction.declarations());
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
