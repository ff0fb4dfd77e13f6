package dev.hornbeam.database;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.storage.store.Snapshot;
import dev.hornbeam.transform.diagnostic.Source;
import dev.hornbeam.transform.syntax.ParsedSource;
import dev.hornbeam.transform.syntax.Parser;
import java.util.ArrayList;
import java.util.List;

/** Answers a goal on a stored program. */
public final class Goals {
    private Goals() {}

    public static List<ParsedSource> parse(Source goal, List<Source> rules) {
        List<ParsedSource> sources = new ArrayList<>();
        rules.forEach(source -> sources.add(Parser.program(source).withoutQuestions()));
        sources.add(Parser.goal(goal));
        return sources;
    }

    public static Result answer(
            StoredProgram program,
            Snapshot snapshot,
            Source goal,
            List<Source> rules,
            QueryOptions options,
            Budget budget) {
        return program.on(snapshot).answer(parse(goal, rules), options, budget);
    }
}
