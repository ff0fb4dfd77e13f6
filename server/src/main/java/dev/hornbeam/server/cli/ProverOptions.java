package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.Quantities;
import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.resolution.HornProgram;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Horn clauses in files, with their tables, and how long to work on them. */
final class ProverOptions {
    @Mixin
    SourceOptions files = new SourceOptions();

    @Mixin
    FactOptions facts = new FactOptions();

    @Option(
            names = "--max-steps",
            paramLabel = "N",
            converter = Quantities.Count.class,
            description = "Give up after N steps. Default: ${DEFAULT-VALUE}.")
    long maxSteps = 100_000;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Quantities.Seconds.class,
            description = "Give up after this long. Default: never.")
    Duration timeout = Duration.ZERO;

    HornProgram load(Terminal terminal) throws IOException {
        SourceOptions.Parsed parsed = files.parse(terminal);
        if (parsed.souffle() != null) {
            throw new InputException(
                    Code.NOT_SUPPORTED, "the provers do not take a Soufflé program", "use hornbeam why");
        }
        List<ParsedSource> sources = parsed.sources();
        KnowledgeBase knowledge = facts.load(sources, terminal);
        Map<String, List<List<Value>>> tables = new TreeMap<>();
        knowledge
                .schema()
                .tables()
                .keySet()
                .forEach(table -> tables.put(table, knowledge.rowsOf(table, new Budget(Limits.standard()))));
        HornProgram program = new HornProgram(sources, tables);
        program.undefined()
                .forEach(signature -> terminal.err().println("note: " + signature + " has no clauses, so it fails"));
        return program;
    }

    Budget budget() {
        return new Budget(Limits.standard().withTimeout(timeout));
    }
}
