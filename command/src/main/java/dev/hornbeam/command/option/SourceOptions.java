package dev.hornbeam.command.option;

import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.souffle.SouffleProgram;
import dev.hornbeam.souffle.lower.Lowering;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The files of a program, and its goal. */
public final class SourceOptions {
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
    ProgramText text = new ProgramText();

    /** {@code souffle} is the part of the sources that is in that dialect, if any is. */
    public record Parsed(List<ParsedSource> sources, Lowering.@Nullable Lowered souffle) {}

    public boolean hasGoal() {
        return goal != null;
    }

    public Parsed parse(Terminal terminal) {
        if (files.isEmpty() && goal == null) {
            throw new UsageException("name a Datalog file");
        }
        List<ParsedSource> sources = new ArrayList<>();
        Lowering.Lowered souffle = null;
        for (ProgramText.Whole whole : text.read(files, terminal)) {
            Lowering.Lowered lowered =
                    whole.dialect() == RuleDialect.SOUFFLE ? SouffleProgram.read(whole.source(), Meter.NONE) : null;
            souffle = souffle != null ? souffle : lowered;
            ParsedSource parsed = lowered != null ? lowered.parsed() : Parser.program(whole.source());
            sources.add(goal == null ? parsed : parsed.withoutQuestions());
        }
        if (goal != null) {
            sources.add(Parser.goal(new Source("<query>", goal)));
        }
        return new Parsed(sources, souffle);
    }

    /** The names of all tables that the sources may read. */
    public static Set<String> mentionedIn(List<ParsedSource> sources) {
        return sources.stream()
                .flatMap(source -> source.names().stream())
                .map(Schema::tableName)
                .collect(Collectors.toSet());
    }
}
