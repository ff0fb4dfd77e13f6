package dev.hornbeam.database;

import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.session.Variables;
import dev.hornbeam.sql.statement.Assignment;
import dev.hornbeam.sql.statement.Parameters;
import dev.hornbeam.sql.statement.SqlQuery;
import dev.hornbeam.sql.statement.SqlRows;
import dev.hornbeam.sql.statement.SqlStatement;
import dev.hornbeam.sql.text.Tokens;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import dev.hornbeam.sql.type.Heading;
import dev.hornbeam.storage.store.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs and describes a session's statements on one snapshot, as far as they only read. */
record Reads(SessionContext session, Snapshot snapshot, StoredProgram program, Budget budget) {
    static void requireParameters(SqlStatement statement, Parameters parameters, Dialect dialect) {
        int wanted = statement.parameterCount(dialect);
        if (parameters.values().size() != wanted && statement.kind() != SqlStatement.Kind.EXPLAIN) {
            throw new InputException(
                    Code.MISSING_PARAMETER,
                    "the statement has " + wanted + " parameters, but "
                            + parameters.values().size() + " values were given",
                    "give one value for each, in order");
        }
    }

    Result run(SqlStatement statement, Parameters parameters) {
        requireParameters(statement, parameters, session.dialect);
        return switch (statement.kind()) {
            case GOAL -> {
                Map<String, Value> named = new HashMap<>();
                statement
                        .goalParameters(session.dialect)
                        .forEach(name -> named.put(name, parameters.values().get(named.size())));
                yield Goals.answer(
                        program,
                        program.on(snapshot, budget),
                        snapshot,
                        statement.source(),
                        List.of(),
                        new QueryOptions(named),
                        budget);
            }
            case EXPLAIN -> explain(statement, parameters);
            case SHOW -> show(statement.tokens());
            default -> {
                SqlRows rows = query(statement.tokens(), parameters).read();
                yield new Result(rows, budget).withHeading(rows.heading());
            }
        };
    }

    /** For a statement that gives rows. */
    Description describe(SqlStatement statement, List<DataType> declared) {
        if (statement.kind() == SqlStatement.Kind.GOAL) {
            return GoalDescription.of(
                    statement.source(),
                    statement.goalParameters(session.dialect),
                    declared,
                    program.on(snapshot, budget));
        } else if (statement.kind() == SqlStatement.Kind.EXPLAIN || statement.kind() == SqlStatement.Kind.SHOW) {
            Heading heading = run(statement, Parameters.nulls(declared)).heading();
            return new Description(declared, heading, heading.names());
        }
        List<DataType> types = SqlQuery.infer(statement.tokens(), declared, session, program, budget);

        SqlQuery query = query(statement.tokens(), Parameters.nulls(types));
        return new Description(types, query.heading(), query.labels());
    }

    private SqlQuery query(Tokens tokens, Parameters parameters) {
        return new SqlQuery(tokens, parameters, session, program, snapshot, budget);
    }

    private Result explain(SqlStatement statement, Parameters parameters) {
        Tokens tokens = statement.tokens();
        tokens.expect("explain");
        tokens.accept("plan", "for");
        String plan;
        if (tokens.peek(0).is("?") && tokens.peek(1).is("-")) {
            KnowledgeBase knowledge = program.on(snapshot, budget);
            SqlStatement goal = SqlStatement.parse(new Source(
                    statement.source().name(),
                    statement.source().text().substring(tokens.place().start())));
            plan = knowledge.explain(Goals.parse(goal.source(), List.of(), budget), QueryOptions.DEFAULT);
        } else {
            // A plan can be shown without values for its parameters.
            plan = query(
                            tokens,
                            Parameters.nulls(
                                    Stream.concat(parameters.types().stream(), Stream.generate(() -> DataType.UNKNOWN))
                                            .limit(statement.parameterCount(session.dialect))
                                            .toList()))
                    .explain();
        }
        return session.dialect == Dialect.HORNBEAM
                ? Result.ofText("plan", plan, budget)
                : Result.ofTexts("QUERY PLAN", plan.lines().toList(), budget);
    }

    private Result show(Tokens statement) {
        statement.expect("show");
        String name = Assignment.nameIn(statement);
        statement.expectEnd();
        if (!name.equals("all")) {
            return Result.ofText(Variables.spelling(name), session.variables.get(name), budget);
        }
        SqlRows rows = query(
                        Tokens.stored(
                                "SHOW ALL",
                                "SELECT name, setting, short_desc AS description FROM pg_catalog.pg_settings"),
                        Parameters.NONE)
                .read();
        return new Result(rows, budget).withHeading(rows.heading());
    }
}
