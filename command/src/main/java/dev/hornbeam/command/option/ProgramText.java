package dev.hornbeam.command.option;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.command.run.SourceFiles;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.Diagnostic;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.syntax.Node;
import dev.hornbeam.language.syntax.ParsedSource;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.souffle.RuleDialect;
import dev.hornbeam.souffle.syntax.Preprocessing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the files of a program become one text, which needs no other file. */
public final class ProgramText {
    @Option(
            names = "--dialect",
            paramLabel = "souffle|hornbeam",
            description = "Default: souffle if the program has a .decl, a .include or a #include.")
    @Nullable
    RuleDialect dialect;

    @Option(
            names = {"-I", "--include-dir"},
            paramLabel = "DIR",
            description = "A folder in which to look for included files.")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = {"-M", "--macro"},
            paramLabel = "NAME=VALUE",
            description = "Macros for the preprocessor of a Soufflé program, with spaces between.")
    List<String> macros = new ArrayList<>();

    /** A text with its includes put in, and the dialect that it is in. */
    public record Whole(Source source, RuleDialect dialect) {}

    /** Soufflé's files are one program, and so become one text, which comes first. Each of the others stays a text of its own. */
    public List<Whole> read(List<Path> files, Terminal terminal) {
        List<Source> foreign = new ArrayList<>();
        List<Whole> texts = new ArrayList<>();
        Set<Path> included = new HashSet<>();
        for (Path file : files) {
            if (included.add(identity(file))) {
                Source source = SourceFiles.read(file, terminal);
                if (Objects.requireNonNullElseGet(dialect, () -> RuleDialect.of(source)) == RuleDialect.SOUFFLE) {
                    foreign.add(source);
                } else {
                    texts.add(new Whole(withIncludes(source, file, included, terminal), RuleDialect.HORNBEAM));
                }
            }
        }
        if (!foreign.isEmpty()) {
            Preprocessing.Setup setup =
                    new Preprocessing.Setup(folders, definitions(), file -> SourceFiles.read(file, terminal));
            texts.add(0, new Whole(Preprocessing.of(foreign, setup, Meter.NONE), RuleDialect.SOUFFLE));
        }
        return texts;
    }

    private Map<String, String> definitions() {
        Map<String, String> definitions = new LinkedHashMap<>();
        macros.stream()
                .flatMap(list -> Stream.of(list.strip().split("\\s+")))
                .filter(macro -> !macro.isEmpty())
                .map(macro -> macro.split("=", 2))
                .forEach(parts -> definitions.put(parts[0], parts.length == 1 ? "1" : parts[1]));
        return definitions;
    }

    /** A file is put in once, however often it is named. */
    private Source withIncludes(Source source, Path file, Set<Path> included, Terminal terminal) {
        ParsedSource parsed = source.text().contains("include") ? Parser.program(source) : null;
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (Sentence sentence : parsed == null ? List.<Sentence>of() : parsed.sentences()) {
            if (sentence instanceof Sentence.Directive directive
                    && directive.keyword().equals("include")) {
                if (!requireNonNull(parsed).errors().isEmpty()) {
                    throw new InputException(parsed.errors());
                }
                text.append(copied == 0 ? Source.lineMark(1, source.name()) : "")
                        .append(source.text(), copied, directive.span().start())
                        .append('\n');
                for (Node item : directive.items()) {
                    Path other = find(item, file);
                    if (included.add(identity(other))) {
                        Source inner = SourceFiles.read(other, terminal);
                        List<Diagnostic> errors = Parser.program(inner).errors();
                        if (!errors.isEmpty()) {
                            throw new InputException(errors);
                        }
                        text.append(Source.lineMark(1, inner.name()))
                                .append(withIncludes(inner, other, included, terminal)
                                        .text())
                                .append('\n');
                    }
                }
                copied = Parser.endOf(directive);
                text.append(Source.lineMark(new Span(source, copied, copied).line(), source.name()));
            }
        }
        return copied == 0
                ? source
                : new Source(
                        source.name(),
                        text.append(source.text(), copied, source.text().length())
                                .toString());
    }

    private Path find(Node item, Path from) {
        String name = item.functor()
                .filter(unused -> item instanceof Node.Scalar)
                .orElseThrow(() -> new InputException(
                        Code.BAD_DECLARATION,
                        item.span(),
                        "expected the name of a file",
                        "write, for instance, :- include(\"roads.dl\")."));
        return Stream.concat(
                        Stream.of(from.resolveSibling(name)), folders.stream().map(folder -> folder.resolve(name)))
                .filter(Files::isRegularFile)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        Code.NOT_FOUND,
                        item.span(),
                        "there is no file " + from.resolveSibling(name),
                        "name it from this file's folder, or give its folder with -I"));
    }

    private static Path identity(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException reportedWhenItIsRead) {
            return file;
        }
    }
}
