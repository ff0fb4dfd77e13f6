package dev.hornbeam.souffle.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Dictionary;
import dev.hornbeam.engine.relation.EncodingBuilder;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.value.Floats;
import dev.hornbeam.language.value.RecordValue;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.souffle.lower.RelationHeading;
import dev.hornbeam.souffle.lower.Sort;
import dev.hornbeam.souffle.syntax.Element;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Writes the rows of one {@code .output} as Soufflé does. */
public final class FactWriter {
    /** A value that has yet to be written. */
    private record Part(Value value, Sort sort) {}

    private static final int RECENT = 1 << 12;

    private final Element.Transfer output;
    private final RelationHeading heading;
    private final FileLayout layout;
    private final byte[] delimiter;

    /** The fields that have been spelled lately, since most values stand in many rows. By column, and by a value's hash. */
    private final Value[][] recent;

    private final byte[][][] recentBytes;

    public FactWriter(Element.Transfer output, RelationHeading heading) {
        this.output = output;
        this.heading = heading;
        this.layout = FileLayout.of(output);
        this.delimiter = layout.delimiter().getBytes(UTF_8);
        this.recent = new Value[heading.sorts().size()][RECENT];
        this.recentBytes = new byte[heading.sorts().size()][RECENT][];
    }

    public boolean goesToStandardOutput() {
        return layout.isStandardStream();
    }

    public boolean isCompressed() {
        return output.parameters().containsKey("compress");
    }

    public Path fileIn(Path folder) {
        return FileLayout.fileOf(output, folder, isCompressed() ? ".csv.gz" : ".csv");
    }

    /** Whether a file begins with rows of this relation, as one does that Soufflé has written. */
    public boolean couldHaveWritten(Path file) {
        try (Input input = Input.of(file)) {
            byte[] head = input.head();
            int end = head.length;
            while (end > 0 && head[end - 1] != '\n') {
                end--;
            }
            String first = new String(head, 0, end, UTF_8).lines().findFirst().orElse("");
            new FactReader(
                            new Element.Transfer("input", heading.name(), output.parameters(), output.span()),
                            heading.sorts(),
                            "",
                            new ByteArrayInputStream(head, 0, end))
                    .readInto(new EncodingBuilder(heading.sorts().size(), new Dictionary(Memory.UNCOUNTED)));
            // Any text would pass for one symbol.
            return end > 0
                    && (heading.sorts().isEmpty()
                            ? first.equals("()")
                            : heading.sorts().size() > 1
                                    || String.valueOf(file.getFileName()).startsWith(heading.name() + ".csv"));
        } catch (IOException | InputException otherRows) {
            return false;
        }
    }

    /** On standard output, the rows stand under the relation's name. */
    public void begin(OutputStream out, boolean isTitled, boolean forcesHeaders) throws IOException {
        String title = "---------------\n" + output.parameters().getOrDefault("name", heading.name()) + "\n";
        String headers = heading.declaration().attributes().stream()
                .map(Element.Attribute::name)
                .collect(joining(layout.delimiter(), "", "\n"));
        out.write(((isTitled ? title : "") + (layout.hasHeaders() || forcesHeaders ? headers : "")).getBytes(UTF_8));
        end(out, isTitled);
    }

    public void end(OutputStream out, boolean isTitled) throws IOException {
        out.write((isTitled ? "===============\n" : "").getBytes(UTF_8));
    }

    public void write(List<Value> row, OutputStream out) throws IOException {
        for (int column = 0; column < row.size(); column++) {
            if (column > 0) {
                out.write(delimiter);
            }
            out.write(field(row.get(column), column));
        }
        if (row.isEmpty()) {
            out.write("()".getBytes(UTF_8));
        }
        out.write('\n');
    }

    private byte[] field(Value value, int column) {
        int place = value.hashCode() & (RECENT - 1);
        if (!value.equals(recent[column][place])) {
            Sort sort = heading.sorts().get(column);
            String quote = layout.isRfc4180() && !sort.kind.type.isNumber() ? "\"" : "";
            String text = sort.kind.type == Type.RECORD ? record(new Part(value, sort)) : text(value, sort);
            recent[column][place] = value;
            recentBytes[column][place] = (quote.isEmpty() ? text : quote + text + quote).getBytes(UTF_8);
        }
        return recentBytes[column][place];
    }

    private String text(Value value, Sort sort) {
        return sort.kind == Sort.Kind.FLOAT
                ? Floats.general(Floats.of(value))
                : layout.isRfc4180() ? value.toString().replace("\"", "\\\"\"") : value.toString();
    }

    /** With a stack of its own, since a list nests as deep as it is long. */
    private String record(Part whole) {
        StringBuilder out = new StringBuilder();
        Deque<Object> pending = new ArrayDeque<>(List.of(whole));
        while (!pending.isEmpty()) {
            Object next = pending.pop();
            if (!(next instanceof Part part)) {
                out.append(next);
            } else if (!(part.value() instanceof RecordValue record)) {
                String quote = layout.isRfc4180() && part.sort().kind == Sort.Kind.SYMBOL ? "\"\"" : "";
                out.append(quote + text(part.value(), part.sort()) + quote);
            } else if (record.equals(Sort.NIL)) {
                out.append("nil");
            } else {
                boolean isBranch = part.sort().kind == Sort.Kind.ALGEBRAIC;
                List<Sort> fields = isBranch
                        ? requireNonNull(
                                part.sort().branches.get(record.field(0).toString()))
                        : part.sort().fields;
                out.append(!isBranch ? "[" : "$" + record.field(0) + (fields.isEmpty() ? "" : "("));
                pending.push(!isBranch ? "]" : fields.isEmpty() ? "" : ")");
                for (int i = fields.size() - 1; i >= 0; i--) {
                    pending.push(new Part(record.field(isBranch ? i + 1 : i), fields.get(i)));
                    pending.push(i > 0 ? ", " : "");
                }
            }
        }
        return out.toString();
    }
}
