package dev.hornbeam.server.cli;

import dev.hornbeam.command.option.OutputOptions;
import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.command.run.UsageException;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.check.Relation;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.logic.Printer;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import java.nio.file.Path;

/** A relation of an {@code :- output}, which goes to a file as the answers of a query would be printed. */
record DeclaredOutput(Sentence.Question question, Path file, OutputOptions format) implements RelationOutput {
    static DeclaredOutput of(Relation relation, Path folder, OutputOptions format, OutputFiles outputs) {
        String ending = format.format == null
                ? "csv"
                : format.format == OutputOptions.Format.TABLE ? "txt" : Texts.lower(format.format.name());
        if (relation.name().matches("(?s).*[/\\\\\0].*")) {
            throw new UsageException(
                    "the output " + Printer.text(relation.name()) + " cannot be the name of a file; rename it");
        }
        Path file = outputs.require(
                folder.resolve(relation.name() + "." + ending),
                "the untouched output of an earlier run",
                OutputFiles::isUntouched);
        Source place = new Source("<output>", relation.name());
        return new DeclaredOutput(
                RelationOutput.allOf(
                        relation.name(),
                        Column.names(relation.columns()).stream()
                                .map(name -> name.startsWith("_") ? "c" + name : name)
                                .toList(),
                        new Span(place, 0, place.text().length())),
                file,
                format);
    }

    @Override
    public void write(Result rows, Terminal terminal) {
        OutputFiles.write(
                file,
                out -> format.printAnswers(
                        rows, new Terminal(terminal.in(), out, terminal.err(), false, terminal.environment())));
    }
}
