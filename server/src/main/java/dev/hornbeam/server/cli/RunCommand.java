package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.GoalOptions;
import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Subcommand;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.engine.QuerySeries;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.limit.Parallelism;
import dev.hornbeam.engine.limit.Progress;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.check.Declarations;
import dev.hornbeam.language.check.Query;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.souffle.io.InputTables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Answer the queries in Datalog files, and keep nothing.")
final class RunCommand extends Subcommand {
    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Mixin
    GoalOptions goal = new GoalOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Option(
            names = {"-D", "--output-dir"},
            paramLabel = "DIR",
            description =
                    "Write each output to a file in DIR. A Soufflé program's default is ., and - is standard output.")
    @Nullable
    Path folder;

    @Option(
            names = {"-j", "--jobs"},
            paramLabel = "N",
            description = "How many threads to use. Default: auto, one for each core.")
    String threads = "auto";

    /** So that a command line written for Soufflé runs as it is. */
    @Option(
            names = {"-c", "--compile", "-w", "--no-warn"},
            hidden = true)
    boolean[] changeNoAnswer = {};

    @Override
    protected int run(Terminal terminal) throws IOException {
        QueryOptions options = goal.options(Duration.ZERO);
        Limits each = limits.limits().withParallelism(parallelism());
        SourceOptions.Parsed parsed = program.files.parse(terminal);
        InputTables inputs = parsed.souffle() == null ? null : program.facts.inputsOf(parsed.souffle(), terminal);
        KnowledgeBase knowledge =
                inputs == null ? program.facts.load(parsed.sources(), terminal) : FactOptions.knowledgeOf(inputs);
        List<RelationOutput> outputs =
                program.files.hasGoal() ? List.of() : outputs(parsed, inputs, knowledge, options);
        List<ParsedSource> sources = new ArrayList<>(parsed.sources());
        sources.add(new ParsedSource(
                new Source("<outputs>", ""),
                outputs.stream().<Sentence>map(RelationOutput::question).toList(),
                List.of(),
                Set.of()));
        ProgramOptions.Loaded loaded = program.check(sources, knowledge, options, terminal);
        if (loaded.program().queries().isEmpty() && inputs == null) {
            terminal.err()
                    .println(
                            "note: the program has no errors, and no query; add a line such as ?- p(X). or give -q GOAL, or write :- output(p). and give -D");
        }

        List<Query> queries = loaded.program().queries();
        Budget budget = new Budget(each);
        QuerySeries series = new QuerySeries(loaded.program(), queries, knowledge.facts(), options.planning(), budget);
        Supplier<Optional<Progress.Report>> progress =
                () -> Optional.of(budget.progress().report());
        for (int asked = queries.size() - outputs.size(); asked > 0; asked--) {
            budget.restart();
            ProgressLine.during(terminal, progress, shown -> {
                try (Result result = new Result(series.next(), budget.part())) {
                    output.printAnswers(result, shown);
                }
            });
        }
        if (!outputs.isEmpty()) {
            if (folder != null && !folder.toString().equals("-")) {
                Files.createDirectories(folder);
            }
            budget.restart();
            ProgressLine.during(terminal, progress, shown -> {
                for (RelationOutput relation : outputs) {
                    try (Result result = new Result(series.next(), budget.part())) {
                        relation.write(result, shown);
                    }
                }
            });
        }
        return 0;
    }

    private List<RelationOutput> outputs(
            SourceOptions.Parsed parsed, @Nullable InputTables inputs, KnowledgeBase knowledge, QueryOptions options) {
        OutputFiles files = program.facts.csv.outputs;
        List<RelationOutput> outputs = new ArrayList<>();
        if (parsed.souffle() != null
                && inputs != null
                && parsed.souffle().parsed().errors().isEmpty()) {
            outputs.addAll(SouffleOutput.of(
                    parsed.souffle(),
                    Objects.requireNonNullElse(folder, Path.of("")),
                    output.sort,
                    files,
                    inputs.files()));
        }
        List<String> declared = Declarations.outputsIn(parsed.sources());
        if (folder != null && !declared.isEmpty()) {
            CheckedProgram checked = knowledge.check(parsed.sources(), options.parameters());
            declared.forEach(name -> outputs.add(DeclaredOutput.of(checked.relation(name), folder, output, files)));
        }
        return outputs;
    }

    private Parallelism parallelism() {
        if (!threads.matches("auto|\\d{1,3}")) {
            throw new UsageException("-j takes a number of threads, or auto");
        }
        Parallelism all = Parallelism.allCores();
        return threads.matches("auto|0+") ? all : new Parallelism(Integer.parseInt(threads), all.grain());
    }
}
