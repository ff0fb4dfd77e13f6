package dev.hornbeam.server.cli;

import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.database.query.World;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.syntax.ParsedSource;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Mixin;

/** A program in files, with its tables. */
final class ProgramOptions {
    @Mixin
    SourceOptions files = new SourceOptions();

    @Mixin
    FactOptions facts = new FactOptions();

    /** A checked program, and the tables that it reads. */
    record Loaded(CheckedProgram program, World world) {}

    Loaded load(QueryOptions options, Terminal terminal) throws IOException {
        List<ParsedSource> sources = files.parse(terminal);
        World world = facts.load(sources, terminal);
        CheckedProgram program = world.check(sources, options.parameters());
        terminal.warn(program.warnings());
        return new Loaded(program, world);
    }
}
