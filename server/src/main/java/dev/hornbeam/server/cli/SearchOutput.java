package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hornbeam.command.output.JsonOutput;
import dev.hornbeam.command.output.OutlineOutput;
import dev.hornbeam.command.output.TableOutput;
import dev.hornbeam.resolution.Event;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Writes the tree of a prover's search. */
enum SearchOutput {
    TEXT,
    DOT,
    JSON;

    /** One node, indented by its depth. A step shows its clause, its unifier and its resultant. */
    public static String lines(Event event) {
        String indent = "  ".repeat(Math.min(event.depth(), Event.DEEPEST_INDENT))
                + (event.depth() > Event.DEEPEST_INDENT ? "[" + event.depth() + "] " : "");
        return Stream.concat(Stream.of(text(event)), event.details().stream().map(line -> "  | " + line))
                .map(line -> indent + TableOutput.printable(line) + "\n")
                .collect(joining());
    }

    public void write(List<Event> events, OutputStream stream) throws IOException {
        Writer out = new BufferedWriter(new java.io.OutputStreamWriter(stream, UTF_8));
        switch (this) {
            case TEXT -> {
                for (Event event : events) {
                    out.write(lines(event));
                }
            }
            case DOT -> writeDot(events, parents(events), out);
            case JSON -> writeJson(events, parents(events), out);
        }
        out.flush();
    }

    private static String text(Event event) {
        return switch (event.kind()) {
            case GOAL -> "?- " + event.instance() + ".";
            case STEP -> "(" + event.label() + ") " + event.unifier() + "  " + event.resultant();
            case ANSWER -> "□ " + event.label();
            case FAIL, REPEAT, TOO_DEEP -> event.label();
        };
    }

    private static int[] parents(List<Event> events) {
        Map<Integer, Integer> latestAtDepth = new HashMap<>();
        int[] parents = new int[events.size()];
        for (int i = 0; i < parents.length; i++) {
            parents[i] = latestAtDepth.getOrDefault(events.get(i).depth() - 1, -1);
            latestAtDepth.put(events.get(i).depth(), i);
        }
        return parents;
    }

    private static void writeDot(List<Event> events, int[] parents, Writer out) throws IOException {
        out.write("digraph search {\n  node [shape=box];\n");
        for (int i = 0; i < parents.length; i++) {
            Event event = events.get(i);
            boolean isStep = event.kind() == Event.Kind.STEP;
            String label = Stream.concat(Stream.of(isStep ? event.resultant() : text(event)), event.details().stream())
                    .map(line -> OutlineOutput.label(line) + "\\l")
                    .collect(joining());
            out.write("  n" + i + " [label=\"" + label + "\"];\n");
            out.write(
                    parents[i] < 0
                            ? ""
                            : "  n" + parents[i] + " -> n" + i + " [label=\""
                                    + (isStep ? OutlineOutput.label("(" + event.label() + ") " + event.unifier()) : "")
                                    + "\"];\n");
        }
        out.write("}\n");
    }

    private static void writeJson(List<Event> events, int[] parents, Writer out) throws IOException {
        try (JsonGenerator json = JsonOutput.JSON.createGenerator(out)) {
            json.writeStartObject();
            json.writeArrayFieldStart("nodes");
            for (int i = 0; i < parents.length; i++) {
                writeNode(events.get(i), parents[i], json);
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private static void writeNode(Event event, int parent, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("kind", event.kind().name().toLowerCase(Locale.ROOT));
        json.writeStringField("label", event.label());
        if (parent >= 0) {
            json.writeNumberField("parent", parent);
        }
        if (!event.instance().isEmpty()) {
            json.writeStringField("unifier", event.unifier());
            json.writeStringField("resolvent", event.goals());
            json.writeStringField("resultant", event.resultant());
        }
        if (!event.details().isEmpty()) {
            json.writeStringField("coinductive_tree", String.join("\n", event.details()));
        }
        json.writeEndObject();
    }
}
