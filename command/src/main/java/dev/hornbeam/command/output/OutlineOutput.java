package dev.hornbeam.command.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hornbeam.engine.proof.Outline;
import dev.hornbeam.language.diagnostic.Span;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;

/** Writes a proof, or the reason that there is none. Nothing here recurses, so any depth prints. */
public enum OutlineOutput {
    TEXT("text/plain"),
    JSON("application/json"),
    DOT("text/vnd.graphviz");

    private final String mediaType;

    OutlineOutput(String mediaType) {
        this.mediaType = mediaType;
    }

    public String mediaType() {
        return mediaType;
    }

    public void write(Outline outline, OutputStream stream) throws IOException {
        Writer out = new BufferedWriter(new java.io.OutputStreamWriter(stream, UTF_8));
        switch (this) {
            case TEXT -> new OutlineTree(outline, out).write();
            case JSON -> writeJson(outline, out);
            case DOT -> writeDot(outline, out);
        }
        out.flush();
    }

    static String place(Span rule) {
        return rule.file() + ":" + rule.line();
    }

    static String remark(Outline.Step step) {
        return step.kind().words()
                + (step.rule() == null
                        ? ""
                        : (step.kind() == Outline.Kind.BEATEN ? ", by " : " ") + place(step.rule()));
    }

    private static void writeJson(Outline outline, Writer out) throws IOException {
        try (JsonGenerator json = JsonOutput.JSON.createGenerator(out)) {
            json.writeStartObject();
            json.writeBooleanField("holds", outline.holds());
            json.writeArrayFieldStart("steps");
            for (Outline.Step step : outline.steps()) {
                json.writeStartObject();
                json.writeStringField("kind", step.kind().id());
                json.writeStringField("text", step.text());
                if (step.rule() != null) {
                    json.writeStringField("rule", step.rule().text());
                    json.writeStringField("source", step.rule().file());
                    json.writeNumberField("line", step.rule().line());
                }
                json.writeFieldName("children");
                json.writeArray(
                        step.children().stream().mapToInt(Integer::intValue).toArray(),
                        0,
                        step.children().size());
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private static void writeDot(Outline outline, Writer out) throws IOException {
        out.write("digraph why {\n  node [shape=box];\n");
        for (int position = 0; position < outline.steps().size(); position++) {
            Outline.Step step = outline.steps().get(position);
            out.write("  s" + position + " [label=\"" + label(step.text()) + "\\n" + label(remark(step)) + "\""
                    + (step.kind() == Outline.Kind.ROW
                            ? ", style=filled"
                            : step.kind() == Outline.Kind.FAILS ? ", color=red" : "")
                    + "];\n");
            for (int child : step.children()) {
                out.write("  s" + position + " -> s" + child + ";\n");
            }
        }
        out.write("}\n");
    }

    /** A text inside Graphviz's quotes. */
    public static String label(String text) {
        return TableOutput.printable(text)
                .replace("\\", "\\\\")
                .replace("\"", "\\\"")
                .replace("&", "&amp;");
    }
}
