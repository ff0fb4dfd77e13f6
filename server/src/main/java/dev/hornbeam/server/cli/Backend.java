package dev.hornbeam.server.cli;

import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What commands do to a database, whether it is in this process or behind a URL. */
interface Backend extends AutoCloseable {
    /** A file for a table, or an SQL script. {@code part} is the table of the file, if it has several. */
    record Upload(Input input, String table, boolean isScript, Optional<String> part) {
        Map<String, String> options(Map<String, String> forAll) {
            Map<String, String> own = new HashMap<>(forAll);
            part.ifPresent(name -> own.put("part", name));
            return own;
        }
    }

    /** A table, or a relation that stored rules or a view define. */
    record Listed(List<String> columns, boolean isDerived) {}

    /** {@code rules} is empty, or holds rules for this query alone. */
    Result query(Source goal, List<Source> rules, QueryOptions options);

    /** With {@code analyze} it runs the goal too, and adds what each rule cost. */
    String explain(Source goal, List<Source> rules, QueryOptions options, boolean analyze);

    void why(Source goal, List<Source> rules, QueryOptions options, OutlineOutput format, OutputStream out)
            throws IOException;

    /** The tables and the derived relations, by name. */
    Map<String, Listed> relations();

    /** Of the query that was started last, if it still runs. Any thread may call it. */
    Optional<Progress.Report> progress();

    /** Stops what is running. Any thread may call it. */
    void cancel();

    Result sql(SqlStatement statement, List<Value> parameters, List<Source> rules, Duration timeout);

    /** Says that more statements will follow, and may share a transaction. */
    void startSession();

    /** Whether a transaction is open that closing would roll back. */
    boolean isInTransaction();

    List<LoadReport> load(List<Upload> uploads, Map<String, String> csvOptions, boolean replace, LoadMonitor monitor);

    /** Returns the warnings. */
    List<String> putRules(String name, Source rules);

    List<String> ruleSets();

    String rules(String name);

    void dropRules(String name);

    void backup(OutputStream out) throws IOException;

    /** Returns what was restored, in words. */
    String restore(Input backup, boolean replace);

    @Override
    void close();
}
