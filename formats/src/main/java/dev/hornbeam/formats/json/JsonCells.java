package dev.hornbeam.formats.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.hornbeam.formats.table.BadRow;
import dev.hornbeam.formats.table.CellTable;
import dev.hornbeam.formats.table.Cells;
import dev.hornbeam.formats.table.FileProblems;
import dev.hornbeam.formats.table.Input;
import dev.hornbeam.formats.table.TableFile;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Column;
import dev.hornbeam.language.value.Value;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a JSON file: an array of them, one after another as in JSON Lines, or the one array of objects in an object. A row is
 * an object or an array. What is nested in a row is kept as its JSON text.
 */
public final class JsonCells implements CellTable.Source {
    private static final int LONGEST_VALUE = 16 << 20;
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Parser.MAX_DEPTH)
                    .maxStringLength(
                            (int) Math.min(LONGEST_VALUE, Runtime.getRuntime().maxMemory() / 16))
                    .build())
            .build();

    private final Input input;
    private final Map<String, Integer> keys = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final boolean isSequence;

    /** In a file that is one object, the field that holds the rows. */
    private @Nullable String wrapper;

    /** How the first row began, and for an array its length. */
    private @Nullable JsonToken kind;

    private int width;

    public JsonCells(Input input, @Nullable String part) {
        this.input = input;
        this.wrapper = part;
        this.isSequence = parse(json -> {
            boolean isObject = json.nextToken() == JsonToken.START_OBJECT;
            List<String> lists = isObject ? fieldsWithRows(json) : List.of();
            json.skipChildren();
            if (json.nextToken() != null
                    || input.plainName().matches(".*\\.(jsonl|ndjson)")
                    || (isObject && lists.isEmpty() && part == null)) {
                return true;
            } else if (isObject && (part == null ? lists.size() > 1 : !lists.contains(part))) {
                throw new InputException(
                        Code.AMBIGUOUS_DATA,
                        input.name() + " has rows under " + String.join(", ", lists),
                        "choose one of them with --part");
            } else if (isObject) {
                wrapper = part == null ? lists.get(0) : part;
                notes.add("took the rows under \"" + wrapper + "\", and nothing beside them; --part settles it");
            }
            return false;
        });
        notes.add(isSequence ? "JSON Lines" : "JSON");
    }

    /** Whether a text begins with an object, or with an array that a line of CSV would not be. */
    public static boolean beginsLikeJson(String head) {
        try (JsonParser json = JSON.createParser(head)) {
            json.nextToken();
            json.skipChildren();
            return head.substring((int) json.currentLocation().getCharOffset()).matches("(?s)[ \t]*([\r\n{\\[].*)?");
        } catch (JsonProcessingException failure) {
            return failure instanceof StreamConstraintsException
                    || failure.getLocation().getCharOffset() >= head.length() - "false".length();
        } catch (IOException impossible) {
            return false;
        }
    }

    private static List<String> fieldsWithRows(JsonParser json) throws IOException {
        List<String> fields = new ArrayList<>();
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String field = json.currentName();
            if (json.nextToken() == JsonToken.START_ARRAY) {
                if (json.nextToken().isStructStart() && fields.size() < TableFile.MOST_COLUMNS) {
                    fields.add(field);
                }
                while (json.currentToken() != JsonToken.END_ARRAY) {
                    json.skipChildren().nextToken();
                }
            }
            json.skipChildren();
        }
        return fields;
    }

    @Override
    public void forEach(ObjLongConsumer<List<Value>> rows) {
        parse(json -> {
            if (!isSequence && json.nextToken() == JsonToken.START_OBJECT) {
                while (json.nextToken() == JsonToken.FIELD_NAME
                        && !json.currentName().equals(wrapper)) {
                    json.nextToken();
                    json.skipChildren();
                }
                json.nextToken();
            }
            for (JsonToken token = json.nextToken();
                    token != null && token != JsonToken.END_ARRAY;
                    token = json.nextToken()) {
                long line = json.currentTokenLocation().getLineNr();
                rows.accept(row(json, line), line);
            }
            return true;
        });
    }

    private List<Value> row(JsonParser json, long line) throws IOException {
        JsonToken own = json.currentToken().isStructStart() ? json.currentToken() : JsonToken.VALUE_STRING;
        List<Value> row = new ArrayList<>();
        if (own == JsonToken.VALUE_STRING) {
            row.add(value(json, ""));
        }
        while (own != JsonToken.VALUE_STRING && !json.nextToken().isStructEnd()) {
            int column = own == JsonToken.START_ARRAY
                    ? row.size()
                    : keys.computeIfAbsent(json.currentName(), unused -> keys.size());
            String key = own == JsonToken.START_ARRAY ? Column.defaultName(column) : json.currentName();
            TableFile.requireFewColumns(column + 1, input);
            row.addAll(Collections.nCopies(Math.max(0, column + 1 - row.size()), Value.NULL));
            if (own == JsonToken.START_OBJECT) {
                json.nextToken();
            }
            row.set(column, value(json, key));
        }
        if (kind == null) {
            kind = own;
            width = row.size();
        } else if (own != kind || (own == JsonToken.START_ARRAY && row.size() != width)) {
            throw BadRow.at(
                    input,
                    line,
                    "this row is not of the form of the first",
                    "make every row an object, or an array of one length");
        }
        return row;
    }

    private Value value(JsonParser json, String key) throws IOException {
        return switch (json.currentToken()) {
            case VALUE_NULL -> Value.NULL;
            case VALUE_TRUE, VALUE_FALSE -> new Value.Bool(json.getBooleanValue());
            case VALUE_STRING -> Value.of(json.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT ->
                json.currentToken() == JsonToken.VALUE_NUMBER_INT && json.getTextLength() < 18
                        ? Value.of(json.getLongValue())
                        : Cells.ofNumber(json.getDecimalValue());
            default -> {
                notes.add("the arrays and objects in " + key + " are kept as JSON text");
                yield nested(json);
            }
        };
    }

    private Value nested(JsonParser json) throws IOException {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = JSON.createGenerator(text)) {
            int depth = 0;
            do {
                depth += json.currentToken().isStructStart()
                        ? 1
                        : json.currentToken().isStructEnd() ? -1 : 0;
                out.copyCurrentEventExact(json);
                JSON.streamReadConstraints()
                        .validateStringLength(text.getBuffer().length());
            } while (depth > 0 && json.nextToken() != null);
        }
        return Value.of(text.toString());
    }

    private interface Reading {
        boolean from(JsonParser json) throws IOException;
    }

    private boolean parse(Reading reading) {
        Charset declared = input.declaredCharset();
        try (InputStream in = input.open();
                JsonParser json = declared == null
                        ? JSON.createParser(in)
                        : JSON.createParser(new InputStreamReader(in, declared.newDecoder()))) {
            return reading.from(json);
        } catch (StreamConstraintsException limit) {
            throw new LimitException(
                    Code.INPUT_LIMIT,
                    null,
                    input.name() + " nests deeper than " + Parser.MAX_DEPTH
                            + " levels, or has a value that is too long",
                    "flatten it, or leave that value out");
        } catch (JsonProcessingException malformed) {
            throw BadRow.at(
                    input,
                    malformed.getLocation() == null
                            ? 1
                            : malformed.getLocation().getLineNr(),
                    "this is not valid JSON: "
                            + malformed
                                    .getOriginalMessage()
                                    .lines()
                                    .findFirst()
                                    .orElse("")
                                    .replaceAll(" *\\((start marker|for|enable) .*", ""),
                    "mend it");
        } catch (IOException failure) {
            throw FileProblems.unreadable(input.name(), failure);
        }
    }

    @Override
    public List<String> headings() {
        return List.copyOf(keys.keySet());
    }

    @Override
    public String unit() {
        return "line";
    }

    @Override
    public List<String> notes() {
        return List.copyOf(notes);
    }
}
