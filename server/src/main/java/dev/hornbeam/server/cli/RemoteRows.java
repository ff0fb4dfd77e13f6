package dev.hornbeam.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.engine.RowStream;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.server.http.Json;
import dev.hornbeam.storage.schema.SqlType;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads an answer as the server streams it. It ends normally only if the server's document does. */
final class RemoteRows implements RowStream {
    private final ServerClient client;
    private final BufferedReader lines;
    private final JsonParser json;
    private final List<Column> columns = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final Map<String, Long> stats = new LinkedHashMap<>();
    private JsonNode row = Json.MAPPER.nullNode();
    private boolean ended;

    RemoteRows(InputStream answer, ServerClient client) {
        this.client = client;
        this.lines = new BufferedReader(new InputStreamReader(answer, UTF_8));
        try {
            this.json = Json.MAPPER.createParser(new FirstLine());
            json.nextToken();
            json.nextToken();
            json.nextToken();
            Json.MAPPER
                    .<JsonNode>readTree(json)
                    .forEach(column -> columns.add(new Column(
                            column.path("name").asText(),
                            Type.named(column.path("type").asText()).orElse(Type.ANY),
                            true)));
            json.nextToken();
            json.nextToken();
        } catch (IOException failure) {
            throw client.broken(failure);
        }
    }

    /** Filled in when the rows have ended. */
    List<String> warnings() {
        return warnings;
    }

    @Override
    public List<Column> columns() {
        return columns;
    }

    @Override
    public boolean next() {
        try {
            if (!ended && json.nextToken() == JsonToken.START_ARRAY) {
                row = Json.MAPPER.readTree(json);
                return true;
            }
            while (!ended && json.nextToken() == JsonToken.FIELD_NAME) {
                String field = json.currentName();
                json.nextToken();
                JsonNode value = Json.MAPPER.readTree(json);
                if (field.equals("stats")) {
                    value.properties()
                            .forEach(counter -> stats.put(
                                    counter.getKey(), counter.getValue().asLong()));
                } else if (field.equals("warnings")) {
                    value.forEach(warning -> warnings.add(warning.asText()));
                }
            }
            ended = true;
            return false;
        } catch (IOException failure) {
            throw explain(failure);
        }
    }

    /** A server that fails in mid-stream says why on the next line. */
    private RuntimeException explain(IOException failure) {
        try {
            JsonNode problem = Json.MAPPER.readTree(Objects.toString(lines.readLine(), ""));
            return problem.has("code") ? new RemoteFailure(problem) : client.broken(failure);
        } catch (IOException alsoNow) {
            return client.broken(failure);
        }
    }

    @Override
    public Value get(int column) {
        Value value = Json.value(row.get(column));
        Type type = columns.get(column).type();
        return type == Type.DATE || type == Type.TIMESTAMP
                ? SqlType.of(type).coerce(value, columns.get(column).name())
                : value;
    }

    @Override
    public Map<String, Long> stats() {
        return stats;
    }

    @Override
    public void close() {
        if (!ended) {
            client.abort();
        }
    }

    /** The answer up to its first line break, which is where the document ends or breaks off. */
    private final class FirstLine extends Reader {
        private boolean done;

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            lines.mark(length);
            int count = done ? -1 : lines.read(buffer, offset, length);
            for (int i = 0; i < count; i++) {
                if (buffer[offset + i] == '\n') {
                    lines.reset();
                    done = true;
                    return lines.read(buffer, offset, i + 1);
                }
            }
            return count;
        }

        @Override
        public void close() {}
    }
}
