package dev.hornbeam.database.api;

import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.RuleSets;
import dev.hornbeam.database.Settings;
import dev.hornbeam.database.load.TableLoad;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import dev.hornbeam.storage.store.Transaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An embedded database. Any number of threads may use it. Every method may throw {@link DatabaseException}. */
public final class Hornbeam implements AutoCloseable {
    private final Database database;

    private Hornbeam(Database database) {
        this.database = database;
    }

    /** Opens the database in a folder, making both if need be. One process can have a folder open at a time. */
    public static Hornbeam open(Path folder) {
        return new Hornbeam(DatabaseException.translating(() -> Database.open(folder, Settings.standard())));
    }

    /** A database that is gone when it is closed. */
    public static Hornbeam inMemory() {
        return new Hornbeam(Database.inMemory(Settings.standard()));
    }

    /** Adds the rows of a CSV file to a table, which is created if need be. Returns how many there were. */
    public long load(String table, Path csv) {
        return load(table, csv, false);
    }

    /** Puts the rows of a CSV file in place of a table's. Returns how many there were. */
    public long replace(String table, Path csv) {
        return load(table, csv, true);
    }

    /** Stores rules under a name, in place of any that have it. */
    public void putRules(String name, String rules) {
        write("put rules " + name, transaction -> RuleSets.put(database, transaction, name, new Source(name, rules)));
    }

    public AnswerStream query(String goal) {
        return query(goal, Map.of());
    }

    /** Each {@code $name} in the goal takes its value from {@code parameters}. */
    public AnswerStream query(String goal, Map<String, ?> parameters) {
        return query(goal, parameters, Duration.ZERO);
    }

    /** A {@code timeout} of zero means none. */
    public AnswerStream query(String goal, Map<String, ?> parameters, Duration timeout) {
        QueryOptions options = optionsOf(parameters);
        return DatabaseException.translating(() -> new AnswerStream(database.jobs()
                .start(goal, Caller.OWNER.name(), timeout)
                .produce(budget -> database.query(new Source("<query>", goal), List.of(), options, budget))));
    }

    public AnswerWatch watch(String goal) {
        return watch(goal, Map.of());
    }

    /** Follows the answers of a goal as commits change them. An error in the goal is thrown when the first change is asked for. */
    public AnswerWatch watch(String goal, Map<String, ?> parameters) {
        QueryOptions options = optionsOf(parameters);
        Jobs.Job job = database.jobs().start("watch " + goal, Caller.OWNER.name(), Duration.ZERO);
        return new AnswerWatch(database.liveQueries().ofGoal(job, new Source("<query>", goal), List.of(), options));
    }

    @Override
    public void close() {
        database.close();
    }

    private static QueryOptions optionsOf(Map<String, ?> parameters) {
        Map<String, Value> values = new HashMap<>();
        parameters.forEach(
                (name, value) -> values.put(name, DatabaseException.translating(() -> JavaValues.fromJava(value))));
        return new QueryOptions(values);
    }

    private long load(String table, Path csv, boolean replace) {
        return write("load " + csv, transaction -> {
            try (Input input = Input.of(csv)) {
                return TableLoad.file(transaction, table, input, ReadOptions.NONE, replace, TableFile.Listener.SILENT)
                        .rows();
            }
        });
    }

    private <T> T write(String what, Function<Transaction, T> work) {
        try (Jobs.Job job = database.jobs().start(what, Caller.OWNER.name(), Duration.ZERO)) {
            return DatabaseException.translating(() -> database.write(job.budget(), work));
        }
    }
}
