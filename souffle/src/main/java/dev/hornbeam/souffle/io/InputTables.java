package dev.hornbeam.souffle.io;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.EncodingBuilder;
import dev.hornbeam.engine.relation.Facts;
import dev.hornbeam.engine.relation.Rows;
import dev.hornbeam.engine.relation.Table;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.check.Schema;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.souffle.lower.Lowering;
import dev.hornbeam.souffle.lower.RelationHeading;
import dev.hornbeam.souffle.syntax.Element;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;

/** The rows of a program's {@code .input} directives. A file is read when it is first needed, so one that no output needs may be missing. */
public final class InputTables implements Facts {
    private final Dictionary dictionary = new Dictionary(Memory.UNCOUNTED);
    private final Map<String, RelationHeading> headings = new LinkedHashMap<>();
    private final Map<String, Table> tables = new ConcurrentHashMap<>();
    private final List<Element.Transfer> inputs;
    private final Path folder;
    private final InputStream standardInput;

    public InputTables(Lowering.Lowered program, Path folder, InputStream standardInput) {
        this.folder = folder;
        this.standardInput = standardInput;
        this.inputs = program.transfers().stream()
                .filter(transfer -> transfer.operation().equals("input"))
                .toList();
        program.relations().values().stream()
                .filter(heading -> !heading.tables().isEmpty())
                .forEach(heading -> headings.put(heading.tables().get(0), heading));
    }

    public Schema schema() {
        Map<String, List<Column>> columns = new LinkedHashMap<>();
        headings.forEach((name, heading) -> columns.put(name, heading.columns()));
        return new Schema(columns);
    }

    public List<Path> files() {
        return inputs.stream().map(this::fileOf).toList();
    }

    public Table table(String name) {
        Table known = tables.get(name);
        if (known == null) {
            known = read(requireNonNull(headings.get(name)));
            tables.put(name, known);
        }
        return known;
    }

    /** Reads files side by side. Of several that are at fault, it reports the first by name. */
    @Override
    public synchronized Tables open(Set<String> names, Budget budget) {
        Queue<String> unread = new ConcurrentLinkedQueue<>(new TreeSet<>(names));
        NavigableMap<String, HornbeamException> faults = new ConcurrentSkipListMap<>();
        Threads.share(
                Math.max(1, Math.min(names.size(), budget.limits().parallelism().threads())), thread -> {
                    for (String name; faults.isEmpty() && (name = unread.poll()) != null; ) {
                        try {
                            table(name);
                        } catch (HornbeamException fault) {
                            faults.put(name, fault);
                        }
                    }
                });
        if (!faults.isEmpty()) {
            throw faults.firstEntry().getValue();
        }
        Map<String, Rows> opened = new HashMap<>();
        names.forEach(name -> opened.put(name, table(name)));
        return new Tables(opened, dictionary.forQuery(budget));
    }

    private Table read(RelationHeading heading) {
        EncodingBuilder rows = new EncodingBuilder(heading.sorts().size(), dictionary);
        for (Element.Transfer input : inputs) {
            if (input.relation().equals(heading.name())) {
                read(input, heading, rows);
            }
        }
        return rows.build();
    }

    private void read(Element.Transfer input, RelationHeading heading, EncodingBuilder rows) {
        Path file = fileOf(input);
        try {
            if (FileLayout.of(input).isStandardStream()) {
                synchronized (standardInput) {
                    new FactReader(input, heading.sorts(), "<stdin>", standardInput).readInto(rows);
                }
            } else if (Files.exists(file)) {
                try (Input source = Input.of(file);
                        InputStream bytes = source.open()) {
                    new FactReader(input, heading.sorts(), file.toString(), bytes).readInto(rows);
                }
            } else if (!FileLayout.isSet(input, "no-warn")) {
                throw new InputException(
                        Code.NOT_FOUND,
                        input.span(),
                        "there is no file " + file,
                        "give the folder of the facts with -F; a relation without rows needs an empty file");
            }
        } catch (IOException failure) {
            throw FileProblems.unreadable(file, failure);
        }
    }

    private Path fileOf(Element.Transfer input) {
        return FileLayout.fileOf(input, folder, ".facts");
    }
}
