package dev.hornbeam.server.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.option.ProgramText;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.Goals;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.souffle.SouffleProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A goal, and where it is asked: of a database, or of files alone. */
final class QuestionOptions {
    @CommandLine.Parameters(paramLabel = "GOAL", description = "Such as \"reach(oslo, Y)\".")
    String goal = "";

    @Option(names = "--rules", paramLabel = "FILE", description = "More rules, for this question alone.")
    List<Path> ruleFiles = new ArrayList<>();

    @Mixin
    DatabaseOptions database = new DatabaseOptions();

    @Mixin
    FactOptions facts = new FactOptions();

    @Mixin
    ProgramText text = new ProgramText();

    @Mixin
    GoalOptions planning = new GoalOptions();

    /** Something to do with a goal on tables and rules in memory. */
    interface OnFiles {
        void ask(KnowledgeBase knowledge, List<ParsedSource> sources, Budget budget, Terminal terminal)
                throws IOException;
    }

    /** The same on a database. */
    interface OnDatabase {
        void ask(Backend backend, Source goal, List<Source> rules, Terminal terminal) throws IOException;
    }

    /** A folder that this process had open could not be changed by anyone. */
    void watch(QueryOptions options, Consumer<JsonNode> events, Terminal terminal) throws IOException {
        database.server()
                .filter(server -> facts.isEmpty())
                .orElseThrow(
                        () -> new UsageException(
                                "--watch follows the commits of a server; start one with hornbeam serve, and give --db its folder or URL"))
                .watch(new Source("<query>", goal), rules(terminal), options, events);
    }

    private List<Source> rules(Terminal terminal) {
        return text.read(ruleFiles, terminal).stream()
                .map(ProgramText.Whole::source)
                .toList();
    }

    void ask(Terminal terminal, Limits limits, OnFiles onFiles, OnDatabase onDatabase) throws IOException {
        Source source = new Source("<query>", goal);
        List<Source> rules = rules(terminal);
        if (!facts.isEmpty() && database.location != null) {
            throw new UsageException("tables come from --db, or from --facts and --table, but not from both");
        } else if (!facts.isEmpty() || (database.location == null && !Files.exists(database.folder()))) {
            List<ParsedSource> sources = Goals.parse(source, rules, Meter.NONE);
            KnowledgeBase knowledge = rules.isEmpty() || RuleDialect.of(rules.get(0)) == RuleDialect.HORNBEAM
                    ? facts.load(sources, terminal)
                    : FactOptions.knowledgeOf(facts.inputsOf(SouffleProgram.read(rules.get(0), Meter.NONE), terminal));
            Budget budget = new Budget(limits);
            ProgressLine.during(
                    terminal,
                    () -> Optional.of(budget.progress().report()),
                    shown -> onFiles.ask(knowledge, sources, budget, shown));
            return;
        }
        try (Backend backend = database.open(false, limits)) {
            ProgressLine.during(terminal, backend::progress, shown -> onDatabase.ask(backend, source, rules, shown));
        }
    }
}
