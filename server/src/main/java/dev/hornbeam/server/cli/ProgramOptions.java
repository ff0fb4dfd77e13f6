package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.World;
import dev.hornbeam.transform.check.CheckedProgram;
import dev.hornbeam.transform.diagnostic.Source;
import dev.hornbeam.transform.syntax.ParsedSource;
import dev.hornbeam.transform.syntax.Parser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A program in files, with its tables. */
final class ProgramOptions {
    @CommandLine.Parameters(
            paramLabel = "FILE",
            arity = "0..*",
            description = "Datalog files, or - for standard input.")
    List<Path> files = new ArrayList<>();

    @Option(
            names = {"-q", "--query"},
            paramLabel = "GOAL",
            description = "Take GOAL in place of the files' queries.")
    @Nullable
    String goal;

    @Mixin
    FactOptions facts = new FactOptions();

    /** A checked program, and the tables that it reads. */
    record Loaded(CheckedProgram program, World world) {}

    Loaded load(QueryOptions options, Terminal terminal) throws IOException {
        List<ParsedSource> sources = parse(terminal);
        World world = facts.load(sources, terminal);
        CheckedProgram program = world.check(sources, options.parameters());
        terminal.warn(program.warnings());
        return new Loaded(program, world);
    }

    List<ParsedSource> parse(Terminal terminal) {
        if (files.isEmpty() && goal == null) {
            throw new UsageException("name a Datalog file");
        }
        List<ParsedSource> sources = new ArrayList<>();
        for (Path file : files) {
            ParsedSource parsed = Parser.program(SourceFiles.read(file, terminal));
            sources.add(goal == null ? parsed : parsed.withoutQuestions());
        }
        if (goal != null) {
            sources.add(Parser.goal(new Source("<query>", goal)));
        }
        return sources;
    }
}
