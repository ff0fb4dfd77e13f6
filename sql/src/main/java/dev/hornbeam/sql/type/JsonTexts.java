package dev.hornbeam.sql.type;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.hornbeam.language.function.Decimals;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The text of a JSON or JSONB value. A text that is not JSON gets an {@link IllegalArgumentException}. */
public final class JsonTexts {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    private static final Comparator<String> KEY_ORDER =
            Comparator.<String>comparingInt(key -> key.getBytes(UTF_8).length).thenComparing(Texts::compare);

    private JsonTexts() {}

    static String checked(String text) {
        read(text);
        return text;
    }

    /** As JSONB prints it: shorter keys first, each once, and numbers without an exponent. */
    static String canonical(String text) {
        return print(read(text));
    }

    /** Any value of SQL as JSON. */
    public static String of(@Nullable Object value, DataType type) {
        if (value == null || value instanceof Boolean) {
            return String.valueOf(value);
        } else if (value instanceof List<?> items && type.is(DataType.Kind.ARRAY)) {
            return items.stream().map(item -> of(item, type.element())).collect(joining(",", "[", "]"));
        } else if (type.hasDate() || type.is(DataType.Kind.ROW)) {
            throw Failures.unsupported("putting a " + type + " into JSON without a cast to text");
        }
        String text = TextForms.print(value, type);
        return type.isNumber() || type.is(DataType.Kind.JSON) || type.is(DataType.Kind.JSONB)
                ? text
                : new TextNode(text).toString();
    }

    /** As maps, lists and scalars, with every digit of its numbers. */
    public static @Nullable Object toJava(String text) {
        try {
            return MAPPER.readValue(text, Object.class);
        } catch (JsonProcessingException malformed) {
            throw new IllegalArgumentException(malformed.getOriginalMessage(), malformed);
        }
    }

    private static JsonNode read(String text) {
        try {
            JsonNode node = MAPPER.readTree(text);
            if (node.isMissingNode()) {
                throw new IllegalArgumentException();
            }
            return node;
        } catch (JsonProcessingException malformed) {
            throw new IllegalArgumentException(malformed);
        }
    }

    private static String print(JsonNode node) {
        if (node.isObject()) {
            return node.properties().stream()
                    .sorted(Map.Entry.comparingByKey(KEY_ORDER))
                    .map(field -> new TextNode(field.getKey()) + ": " + print(field.getValue()))
                    .collect(joining(", ", "{", "}"));
        } else if (node.isArray()) {
            return node.valueStream().map(JsonTexts::print).collect(joining(", ", "[", "]"));
        }
        return node.isNumber() ? Decimals.checked(node.decimalValue()).toPlainString() : node.toString();
    }
}
