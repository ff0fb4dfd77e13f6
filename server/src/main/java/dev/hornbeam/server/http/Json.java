package dev.hornbeam.server.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.language.diagnostic.Spelling;
import dev.hornbeam.language.syntax.Parser;
import dev.hornbeam.language.value.Times;
import dev.hornbeam.language.value.Type;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.storage.JavaValues;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads JSON exactly: numbers keep their digits, and what is not understood is refused. */
public final class Json {
    public static final ObjectMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(Parser.MAX_DEPTH)
                            .maxNumberLength(2 * Value.MAX_DIGITS)
                            .build())
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private static final int BYTES_PER_TOKEN = 64;

    private Json() {}

    /** {@code memory} pays for the tree, and for the values that are made from it. */
    static JsonNode parse(String text, Meter memory) {
        memory.charge(text.length());
        try (JsonParser tokens = MAPPER.createParser(text)) {
            while (tokens.nextToken() != null) {
                memory.charge(BYTES_PER_TOKEN);
            }
            return MAPPER.reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(text);
        } catch (JsonProcessingException failure) {
            int offset = failure.getLocation() == null
                    ? 0
                    : (int) Math.max(0, Math.min(failure.getLocation().getCharOffset(), text.length()));
            throw new InputException(
                    Code.BAD_REQUEST,
                    new Span(new Source("<body>", text), offset, offset),
                    "the body is not valid JSON: "
                            + failure.getOriginalMessage()
                                    .lines()
                                    .findFirst()
                                    .orElse("")
                                    .replaceAll(" *\\((start marker|for|bound as|[0-9]+, from) .*", ""),
                    "mend it, or send plain text with another Content-Type");
        } catch (IOException impossibleInMemory) {
            throw new UncheckedIOException(impossibleInMemory);
        }
    }

    static JsonNode object(JsonNode node, Collection<String> known) {
        if (!node.isObject()) {
            throw new InputException(
                    Code.BAD_REQUEST, "the body must be a JSON object", "its fields are " + String.join(", ", known));
        }
        requireKnown(node.properties().stream().map(Map.Entry::getKey).toList(), known, "field");
        return node;
    }

    static void requireKnown(Collection<String> given, Collection<String> known, String what) {
        for (String name : given) {
            if (!known.contains(name)) {
                throw new InputException(
                        Code.BAD_REQUEST,
                        "there is no " + what + " called " + name,
                        Spelling.suggest(
                                name,
                                known,
                                known.isEmpty() ? "leave it out" : "those there are: " + String.join(", ", known)));
            }
        }
    }

    static Optional<String> text(JsonNode object, String field) {
        if (object.hasNonNull(field) && !object.get(field).isTextual()) {
            throw wrong(field, "a string");
        }
        return Optional.ofNullable(object.path(field).textValue());
    }

    static OptionalLong count(JsonNode object, String field) {
        if (object.hasNonNull(field) && !object.get(field).asText().matches("[0-9]{1,15}")) {
            throw wrong(field, "a whole number, 0 or more");
        }
        return object.hasNonNull(field) ? OptionalLong.of(object.get(field).asLong()) : OptionalLong.empty();
    }

    static InputException wrong(String field, String expected) {
        return new InputException(Code.BAD_REQUEST, "\"" + field + "\" must be " + expected, "see /openapi.json");
    }

    /** A date is {@code {"date": "2026-01-31"}}, and a timestamp likewise. */
    public static Value value(JsonNode node) {
        if (node.isNull() || node.isTextual() || node.isBoolean() || node.isNumber()) {
            return JavaValues.fromJava(
                    node.isNumber()
                            ? node.numberValue()
                            : node.isBoolean() ? (Object) node.booleanValue() : node.textValue());
        }
        Optional<Value> time = node.has("date")
                ? Times.date(node.get("date").asText())
                : Times.timestamp(node.path("timestamp").asText());
        return time.orElseThrow(() -> new InputException(
                Code.BAD_REQUEST,
                "a value must be a string, a number, true, false, null, a date or a timestamp without a zone",
                "write {\"date\": \"2026-01-31\"}, or {\"timestamp\": \"2026-01-31 10:00:00\"}"));
    }

    static List<List<Value>> rows(JsonNode node, String field) {
        if (!node.isArray() || !node.valueStream().allMatch(JsonNode::isArray)) {
            throw wrong(field, "an array of rows, each an array of values");
        }
        return node.valueStream()
                .map(row -> row.valueStream().map(Json::value).toList())
                .toList();
    }

    /** The inverse of {@link #value}. */
    public static JsonNode node(Value value) {
        boolean isTime = value.type() == Type.DATE || value.type() == Type.TIMESTAMP;
        return value.isNull()
                ? MAPPER.nullNode()
                : MAPPER.valueToTree(isTime ? Map.of(value.type().id(), value.toString()) : JavaValues.toJava(value));
    }
}
