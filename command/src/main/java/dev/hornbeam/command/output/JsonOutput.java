package dev.hornbeam.command.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import dev.hornbeam.database.query.Result;
import dev.hornbeam.database.watch.Watch;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A result as one JSON object on one line, or as one object for each row. */
public enum JsonOutput implements ResultWriter {
    DOCUMENT,
    LINES;

    public static final JsonFactory JSON = new JsonFactoryBuilder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
            .rootValueSeparator("")
            .build();

    /** If the result fails, the document is left open, so that no parser takes it for whole. */
    @Override
    public void write(Result result, OutputStream out) throws IOException {
        boolean any = result.next();
        try (JsonGenerator json = JSON.createGenerator(out)) {
            if (this == DOCUMENT) {
                writeDocument(result, any, json);
                endDocument(json);
                return;
            }
            for (; any; any = result.next()) {
                json.writeStartObject();
                for (int column = 0; column < result.columns().size(); column++) {
                    json.writeFieldName(result.columns().get(column).name());
                    writeValue(result.get(column), json);
                }
                json.writeEndObject();
                json.writeRaw('\n');
            }
        }
    }

    /** A document that also has the cursor of the {@code next} page, which is null on the last. */
    public static void writePage(Result rows, Optional<String> next, OutputStream out) throws IOException {
        try (JsonGenerator json = JSON.createGenerator(out)) {
            writeDocument(rows, rows.next(), json);
            json.writeStringField("next", next.orElse(null));
            endDocument(json);
        }
    }

    /** One line, without its end. Only the first event has the columns. */
    public static void writeEvent(Watch.Event event, boolean isFirst, OutputStream out) throws IOException {
        try (JsonGenerator json = JSON.createGenerator(out)) {
            json.writeStartObject();
            json.writeNumberField("commit", event.commit());
            if (isFirst) {
                writeColumns(event.columns(), json);
            }
            writeRows("added", event.added(), json);
            writeRows("removed", event.removed(), json);
            json.writeEndObject();
        }
    }

    private static void writeRows(String field, List<List<Value>> rows, JsonGenerator json) throws IOException {
        json.writeArrayFieldStart(field);
        for (List<Value> row : rows) {
            json.writeStartArray();
            for (Value value : row) {
                writeValue(value, json);
            }
            json.writeEndArray();
        }
        json.writeEndArray();
    }

    private static void writeColumns(List<Column> columns, JsonGenerator json) throws IOException {
        json.writeArrayFieldStart("columns");
        for (Column column : columns) {
            json.writeStartObject();
            json.writeStringField("name", column.name());
            json.writeStringField("type", column.type().id());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeDocument(Result result, boolean hasRow, JsonGenerator json) throws IOException {
        json.writeStartObject();
        writeColumns(result.columns(), json);
        json.writeArrayFieldStart("rows");
        int width = result.columns().size();
        for (boolean any = hasRow; any; any = result.next()) {
            json.writeStartArray();
            for (int column = 0; column < width; column++) {
                writeValue(result.get(column), json);
            }
            json.writeEndArray();
        }
        json.writeEndArray();
        json.writeBooleanField("truncated", result.isTruncated());
        json.writeObjectFieldStart("stats");
        for (Map.Entry<String, Long> counter : result.stats().entrySet()) {
            json.writeNumberField(counter.getKey(), counter.getValue());
        }
        json.writeEndObject();
        if (result.updateCount() >= 0) {
            json.writeNumberField("updated", result.updateCount());
        }
        if (!result.warnings().isEmpty()) {
            json.writeArrayFieldStart("warnings");
            for (String warning : result.warnings()) {
                json.writeString(warning);
            }
            json.writeEndArray();
        }
    }

    private static void endDocument(JsonGenerator json) throws IOException {
        json.writeEndObject();
        json.writeRaw('\n');
    }

    private static void writeValue(Value value, JsonGenerator json) throws IOException {
        switch (value.type()) {
            case INTEGER -> json.writeNumber(((Value.Int) value).number());
            case DECIMAL -> json.writeNumber(value.toString());
            case BOOLEAN -> json.writeBoolean(((Value.Bool) value).truth());
            case ANY -> json.writeNull();
            default -> json.writeString(value.toString());
        }
    }
}
