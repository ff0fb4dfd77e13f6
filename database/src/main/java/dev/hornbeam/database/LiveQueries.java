package dev.hornbeam.database;

import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.watch.Watch;
import dev.hornbeam.database.watch.Watches;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.storage.store.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Starts watches of goals and of SQL, and tells them what a commit has changed. */
public final class LiveQueries {
    /** Past so many changed rows, every watch that reads the relation runs again. */
    private static final int MOST_CHANGED_ROWS = 1 << 16;

    private final Database database;
    private final Watches watches;

    LiveQueries(Database database) {
        this.database = database;
        this.watches = new Watches(database.store(), this::differences);
    }

    public Watches watches() {
        return watches;
    }

    /** The watch lasts as long as the job. The timeout of the options is for each run of the query. */
    public Watch ofGoal(Jobs.Job job, Source goal, List<Source> rules, QueryOptions options) {
        return watches.start(
                (snapshot, reads) -> job.step(options.timeout()).produce(budget -> {
                    StoredProgram program =
                            DraftRules.without(options).over(database.program(snapshot.structure()), budget);
                    KnowledgeBase knowledge = program.on(snapshot, budget);
                    return Goals.answer(
                            program,
                            knowledge.reading(reads.recording(knowledge.facts())),
                            snapshot,
                            goal,
                            rules,
                            options,
                            budget);
                }),
                job.budget(),
                job::close);
    }

    public Watch ofSql(Jobs.Job job, SqlStatement query, List<Value> parameters, DraftRules draft, Duration timeout) {
        if (query.locks() || (query.kind() != SqlStatement.Kind.QUERY && query.kind() != SqlStatement.Kind.GOAL)) {
            job.close();
            throw new InputException(
                    Code.BAD_REQUEST, "only a query can be watched", "give a SELECT that locks nothing, or a goal");
        }
        return watches.start(
                (snapshot, reads) -> job.step(timeout)
                        .produce(budget -> new Reads(
                                        SessionContext.none(false),
                                        snapshot,
                                        draft.over(database.program(snapshot.structure()), budget),
                                        budget)
                                .run(query, Parameters.of(parameters))),
                job.budget(),
                job::close);
    }

    private Optional<List<List<Value>>> differences(String table, Snapshot before, Snapshot after) {
        if (!Relation.isKeptTable(table)) {
            return after.tables().containsKey(table)
                    ? after.table(table).rowsChangedSince(before.table(table))
                    : Optional.empty();
        }
        try (Jobs.Job job = database.jobs().background("find what has changed for the watches")) {
            StoredProgram program = database.program(after.structure());
            return program.kept(after, job.budget())
                    .rowsChangedSince(program.kept(before, job.budget()), table, MOST_CHANGED_ROWS);
        }
    }
}
