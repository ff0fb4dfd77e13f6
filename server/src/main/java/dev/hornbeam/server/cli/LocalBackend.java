package dev.hornbeam.server.cli;

import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.run.LoadMonitor;
import dev.hornbeam.database.Caller;
import dev.hornbeam.database.Database;
import dev.hornbeam.database.DraftRules;
import dev.hornbeam.database.Jobs;
import dev.hornbeam.database.LoneStatements;
import dev.hornbeam.database.RuleSets;
import dev.hornbeam.database.Session;
import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.database.load.LoadReport;
import dev.hornbeam.database.load.ScriptLoad;
import dev.hornbeam.database.load.TableLoad;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.ReadOptions;
import dev.hornbeam.language.diagnostic.DiagnosticText;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.catalog.Listed;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.storage.store.Backup;
import dev.hornbeam.storage.store.Lease;
import dev.hornbeam.storage.store.Transaction;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A database that this process has open. */
final class LocalBackend implements Backend {

    private final Database database;
    private @Nullable Session session;
    private volatile Jobs.@Nullable Job lastStarted;

    LocalBackend(Database database) {
        this.database = database;
    }

    @Override
    public Result query(Source goal, List<Source> rules, QueryOptions options) {
        return start(goal.text(), options.timeout())
                .produce(budget -> database.query(lease(budget), goal, rules, options, budget));
    }

    @Override
    public String explain(Source goal, List<Source> rules, QueryOptions options, boolean analyze) {
        return ask(
                goal,
                rules,
                options,
                (knowledge, sources, budget) -> analyze
                        ? knowledge.analyze(sources, options, budget).text()
                        : knowledge.explain(sources, options));
    }

    @Override
    public Result sql(SqlStatement statement, List<Value> parameters, List<Source> rules, Duration timeout) {
        DraftRules draft = new DraftRules(rules, "");
        return start(statement.source().text(), timeout)
                .produce(budget -> session == null
                        ? LoneStatements.run(database, true, statement, parameters, draft, budget)
                        : session.execute(statement, Parameters.of(parameters), draft, budget));
    }

    @Override
    public void why(Source goal, List<Source> rules, QueryOptions options, OutlineOutput format, OutputStream out)
            throws IOException {
        format.write(
                ask(goal, rules, options, (knowledge, sources, budget) -> knowledge.why(sources, options, budget)),
                out);
    }

    @Override
    public Map<String, Listed> relations() {
        return session == null
                ? database.read((snapshot, program) -> listing(program))
                : session.onStructure(LocalBackend::listing);
    }

    private static Map<String, Listed> listing(StoredProgram program) {
        Map<String, Listed> relations = new TreeMap<>();
        program.schema()
                .tables()
                .forEach((name, columns) -> relations.put(name, new Listed(Column.names(columns), false)));
        program.computedRelations()
                .forEach((name, columns) -> relations.put(name, new Listed(Column.names(columns), true)));
        return relations;
    }

    @Override
    public Optional<Progress.Report> progress() {
        return Optional.ofNullable(lastStarted)
                .map(job -> job.budget().progress().report());
    }

    @Override
    public void cancel() {
        database.jobs().running().forEach(job -> job.budget().cancel());
    }

    @Override
    public void startSession() {
        session = database.openSession(true);
    }

    @Override
    public boolean isInTransaction() {
        return session != null && session.isInTransaction();
    }

    @Override
    public List<LoadReport> load(
            List<Upload> uploads, Map<String, String> csvOptions, boolean replace, LoadMonitor monitor) {

        Set<String> filled = new HashSet<>();
        return write((transaction, budget) -> uploads.stream()
                .flatMap(upload -> upload.isScript()
                        ? ScriptLoad.load(database, transaction, upload.input(), replace, budget).stream()
                        : Stream.of(TableLoad.file(
                                transaction,
                                upload.table(),
                                upload.input(),
                                ReadOptions.parse(upload.options(csvOptions)).forOneOf(uploads.size()),
                                filled.add(upload.table()) && replace,
                                monitor)))
                .toList());
    }

    @Override
    public List<String> putRules(String name, Source rules) {
        return write((transaction, budget) -> RuleSets.put(database, transaction, name, rules)).stream()
                .map(DiagnosticText::of)
                .toList();
    }

    @Override
    public List<String> ruleSets() {
        return database.read((snapshot, program) ->
                List.copyOf(snapshot.structure().ruleSets().keySet()));
    }

    @Override
    public String rules(String name) {
        return database.read((snapshot, program) -> RuleSets.text(snapshot.structure(), name));
    }

    @Override
    public void dropRules(String name) {
        write((transaction, budget) -> {
            RuleSets.drop(transaction, name);
            return true;
        });
    }

    @Override
    public void backup(OutputStream out) throws IOException {
        try (Lease lease = database.store().lease()) {
            Backup.write(lease.snapshot(), out);
        }
    }

    @Override
    public String restore(Input backup, boolean replace) {
        return write((transaction, budget) -> Backup.restore(backup, replace, transaction));
    }

    @Override
    public void close() {
        if (session != null) {
            session.close();
        }
        database.close();
    }

    private <T> T ask(Source goal, List<Source> rules, QueryOptions options, Database.Inquiry<T> inquiry) {
        try (Jobs.Job job = start(goal.text(), options.timeout())) {
            Budget budget = job.budget();
            return database.ask(lease(budget), goal, rules, options, budget, inquiry)
                    .value();
        }
    }

    private Jobs.Job start(String text, Duration timeout) {
        Jobs.Job job = database.jobs().start(text, Caller.OWNER.name(), timeout);
        lastStarted = job;
        return job;
    }

    private Lease lease(Budget budget) {
        return session == null ? database.store().lease() : session.lease(budget);
    }

    private <T> T write(BiFunction<Transaction, Budget, T> work) {
        try (Jobs.Job job = start("a write", Duration.ZERO)) {
            return database.write(job.budget(), transaction -> work.apply(transaction, job.budget()));
        }
    }
}
