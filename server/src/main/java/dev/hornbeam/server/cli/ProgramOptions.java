package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.SourceOptions;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.KnowledgeBase;
import dev.hornbeam.database.query.QueryOptions;
import dev.hornbeam.language.check.CheckedProgram;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.syntax.ParsedSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Mixin;

/** A program in files, with its tables. */
final class ProgramOptions {
    @Mixin
    SourceOptions files = new SourceOptions();

    @Mixin
    FactOptions facts = new FactOptions();

    /** A checked program, and the tables that it reads. */
    record Loaded(CheckedProgram program, KnowledgeBase knowledge) {}

    Loaded load(QueryOptions options, Terminal terminal) throws IOException {
        SourceOptions.Parsed parsed = files.parse(terminal);
        return check(
                parsed.sources(),
                parsed.souffle() == null
                        ? facts.load(parsed.sources(), terminal)
                        : FactOptions.knowledgeOf(facts.inputsOf(parsed.souffle(), terminal)),
                options,
                terminal);
    }

    Loaded check(List<ParsedSource> sources, KnowledgeBase knowledge, QueryOptions options, Terminal terminal) {
        try {
            CheckedProgram program = knowledge.check(sources, options.parameters());
            terminal.warn(program.warnings());
            return new Loaded(program, knowledge);
        } catch (InputException mistake) {
            if (facts.isEmpty()
                    && mistake.firstError().code() == Code.UNKNOWN_PREDICATE
                    && Files.exists(Path.of(DatabaseOptions.DEFAULT_FOLDER))) {
                terminal.err()
                        .println(
                                "note: this command reads files, given with --facts; for stored tables, use hornbeam query --rules FILE");
            }
            throw mistake;
        }
    }
}
