package dev.hornbeam.server.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.hornbeam.command.run.OutputFiles;
import dev.hornbeam.command.run.Terminal;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.language.syntax.Sentence;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.io.FactWriter;
import dev.hornbeam.souffle.lower.Lowering;
import dev.hornbeam.souffle.lower.RelationHeading;
import dev.hornbeam.souffle.syntax.Element;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** All {@code .output} and {@code .printsize} directives of one relation. */
final class SouffleOutput implements RelationOutput {
    /** {@code file} is null for standard output. */
    private record Sink(FactWriter writer, @Nullable Path file) {}

    private final RelationHeading heading;
    private final boolean isSorted;
    private final boolean allToStandardOutput;
    private final List<Sink> sinks = new ArrayList<>();
    private boolean printsSize;

    private SouffleOutput(RelationHeading heading, boolean isSorted, boolean allToStandardOutput) {
        this.heading = heading;
        this.isSorted = isSorted;
        this.allToStandardOutput = allToStandardOutput;
    }

    /** Throws if any file may not be written, before any is. The folder - is standard output. */
    static List<RelationOutput> of(
            Lowering.Lowered program, Path folder, boolean isSorted, OutputFiles outputs, Collection<Path> inputs) {
        Map<String, SouffleOutput> byRelation = new LinkedHashMap<>();
        Set<Path> read =
                inputs.stream().map(file -> file.toAbsolutePath().normalize()).collect(toSet());
        for (Element.Transfer transfer : program.transfers()) {
            if (transfer.operation().equals("input")) {
                continue;
            }
            SouffleOutput output = byRelation.computeIfAbsent(
                    transfer.relation(),
                    name -> new SouffleOutput(
                            requireNonNull(program.relations().get(name)),
                            isSorted,
                            folder.toString().equals("-")));
            if (transfer.operation().equals("printsize")) {
                output.printsSize = true;
                continue;
            }
            FactWriter writer = new FactWriter(transfer, output.heading);
            Path file = writer.fileIn(folder);
            output.sinks.add(new Sink(
                    writer,
                    writer.goesToStandardOutput() || output.allToStandardOutput
                            ? null
                            : outputs.require(
                                    file,
                                    "an earlier output of " + transfer.relation(),
                                    there -> OutputFiles.isUntouched(there)
                                            || (!read.contains(file.toAbsolutePath()
                                                            .normalize())
                                                    && writer.couldHaveWritten(there)))));
        }
        return List.copyOf(byRelation.values());
    }

    /** The pairs of an equivalence are made only as they are written. */
    @Override
    public Sentence.Question question() {
        return RelationOutput.allOf(
                heading.isEquivalence() ? heading.classes() : heading.name(),
                IntStream.range(0, heading.sorts().size())
                        .mapToObj(Column::defaultName)
                        .toList(),
                heading.declaration().span());
    }

    @Override
    public void write(Result result, Terminal terminal) throws IOException {
        boolean sorts = isSorted || sinks.stream().anyMatch(sink -> sink.file() == null);
        Result rows = sorts ? result.sort() : result;
        long size = 0;
        if (heading.isEquivalence()) {
            size = writePairs(rows, terminal);
        } else if (heading.sorts().isEmpty() || sinks.size() > 1) {
            List<List<Value>> all = !heading.sorts().isEmpty()
                    ? rows.readAll()
                    : rows.next() && rows.get(0).equals(new Value.Bool(true)) ? List.of(List.of()) : List.of();
            writeToEach(all::stream, terminal);
            size = all.size();
        } else if (sinks.isEmpty()) {
            size = rows.count();
        } else {
            long[] count = {0};
            writeToEach(
                    () -> Stream.generate(() -> rows.next() ? rows.row() : null)
                            .takeWhile(Objects::nonNull)
                            .peek(row -> count[0]++),
                    terminal);
            size = count[0];
        }
        if (printsSize) {
            terminal.print(heading.name() + "\t" + size + "\n");
        }
    }

    private long writePairs(Result members, Terminal terminal) throws IOException {
        List<List<Value>> rows = members.readAll();
        Map<Value, List<Value>> classes = rows.stream()
                .collect(groupingBy(row -> row.get(1), Collectors.mapping(row -> row.get(0), Collectors.toList())));
        writeToEach(
                () -> rows.stream()
                        .flatMap(row -> requireNonNull(classes.get(row.get(1))).stream()
                                .map(other -> List.of(row.get(0), other))),
                terminal);
        return classes.values().stream()
                .mapToLong(each -> (long) each.size() * each.size())
                .sum();
    }

    private void writeToEach(Supplier<Stream<List<Value>>> rows, Terminal terminal) throws IOException {
        for (Sink sink : sinks) {
            if (sink.file() == null) {
                write(sink, rows.get(), terminal.out());
            } else {
                OutputFiles.write(sink.file(), out -> {
                    try (OutputStream bytes = sink.writer().isCompressed() ? new GZIPOutputStream(out) : out) {
                        write(sink, rows.get(), bytes);
                    }
                });
            }
        }
    }

    private void write(Sink sink, Stream<List<Value>> rows, OutputStream bytes) throws IOException {
        OutputStream out = new BufferedOutputStream(bytes, 1 << 18);
        sink.writer().begin(out, sink.file() == null, allToStandardOutput);
        for (Iterator<List<Value>> each = rows.iterator(); each.hasNext(); ) {
            sink.writer().write(each.next(), out);
        }
        sink.writer().end(out, sink.file() == null);
        out.flush();
    }
}
