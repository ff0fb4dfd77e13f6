package dev.hornbeam.server.cli;

import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.server.output.OutlineOutput;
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

    /** {@code rules} is empty, or holds rules for this query alone. */
    Result query(Source goal, List<Source> rules, QueryOptions options);

    String explain(Source goal, List<Source> rules, QueryOptions options);

    void why(Source goal, List<Source> rules, QueryOptions options, OutlineOutput format, OutputStream out)
            throws IOException;

    /** The names of the columns of each table and derived relation. */
    Map<String, List<String>> relations();

    /** Stops what is running. Any thread may call it. */
    void cancel();

    Result sql(SqlStatement statement, List<Value> parameters, Duration timeout);

    /** Says that more statements will follow, and may share a transaction. */
    default void startSession() {}

    /** Whether a transaction is open that closing would roll back. */
    default boolean isInTransaction() {
        return false;
    }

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
