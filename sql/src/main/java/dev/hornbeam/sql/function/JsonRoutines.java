package dev.hornbeam.sql.function;

import static java.util.Objects.requireNonNullElse;

import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.JsonTexts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.calcite.runtime.JsonFunctions;
import org.apache.calcite.runtime.JsonFunctions.JsonValueContext;
import org.apache.calcite.sql.SqlJsonExistsErrorBehavior;
import org.jspecify.annotations.Nullable;

/** The functions on JSON text that have no syntax of their own. */
public final class JsonRoutines {
    private JsonRoutines() {}

    static void addTo(Library library) {
        BiConsumer<String, Predicate<@Nullable Object>> test =
                (kind, holds) -> library.define("is json " + kind, "text -> bool", a -> {
                    a.charge(Datums.bytesToParse(a.text(0)));
                    JsonValueContext document = document(a.text(0));
                    return !document.hasException() && holds.test(document.obj);
                });
        test.accept("value", value -> true);
        test.accept("object", Map.class::isInstance);
        test.accept("array", List.class::isInstance);
        test.accept("scalar", value -> !(value instanceof Map || value instanceof List));
        library.define("json_pretty", "text -> text", guarded(a -> {
            // Each line is indented as deep as it lies.
            a.charge(Datums.bytesToParse(a.text(0)) / 16 * requireNonNullElse(JsonFunctions.jsonDepth(a.text(0)), 0));
            return JsonFunctions.jsonPretty(document(a.text(0)));
        }));
        library.define("json_type", "text -> text", guarded(a -> JsonFunctions.jsonType(a.text(0))));
        library.define("json_depth", "text -> int4", guarded(a -> widened(JsonFunctions.jsonDepth(a.text(0)))));
        library.define(
                "json_storage_size", "text -> int4", guarded(a -> widened(JsonFunctions.jsonStorageSize(a.text(0)))));
        library.define(
                "json_length",
                "text text? -> int4",
                guarded(a -> widened(JsonFunctions.jsonLength(found(a.text(0), a.text(1, "strict $"), a)))));
        library.define(
                "json_keys",
                "text text? -> text",
                guarded(a -> JsonFunctions.jsonKeys(found(a.text(0), a.text(1, "strict $"), a))));
        edit(
                library,
                "json_remove",
                (document, paths) -> JsonFunctions.jsonRemove(
                        document,
                        Arrays.stream(paths)
                                .map(String::valueOf)
                                .map(JsonPaths::translate)
                                .toArray(String[]::new)));
        edit(library, "json_insert", JsonFunctions::jsonInsert);
        edit(library, "json_replace", JsonFunctions::jsonReplace);
        edit(library, "json_set", JsonFunctions::jsonSet);
    }

    private static void edit(Library library, String name, BiFunction<JsonValueContext, Object[], String> edit) {
        library.routines.add(
                name,
                given -> given.size() < 2
                        ? null
                        : Routine.of(
                                name,
                                given.stream()
                                        .map(type -> type.isNumber() || type.is(DataType.Kind.BOOLEAN)
                                                ? type
                                                : DataType.TEXT)
                                        .toList(),
                                DataType.TEXT,
                                guarded(a -> edited(a.all(), edit))));
    }

    /** Calcite would put some numbers and truth values in quotes, so each goes in as a text that stands for it. */
    private static String edited(
            List<@Nullable Object> arguments, BiFunction<JsonValueContext, Object[], String> edit) {
        Map<String, String> standIns = new HashMap<>();
        Object[] given = arguments.stream()
                .skip(1)
                .map(value -> {
                    if (value instanceof String text) {
                        return text;
                    }
                    String standIn = UUID.randomUUID().toString();
                    standIns.put('"' + standIn + '"', String.valueOf(value));
                    return standIn;
                })
                .toArray();
        String result = edit.apply(document(String.valueOf(arguments.get(0))), given);
        for (Map.Entry<String, String> standIn : standIns.entrySet()) {
            result = result.replace(standIn.getKey(), standIn.getValue());
        }
        return result;
    }

    /** Calcite by itself would read its decimals as doubles. */
    public static JsonValueContext document(String text) {
        return changed(text, UnaryOperator.identity());
    }

    /** One for a path to search, which a path can do for far longer than the document is. */
    public static JsonValueContext document(String text, String path, Meter meter) {
        return changed(text, value -> MeteredJson.of(value, text.length(), path, meter));
    }

    /** Calcite takes a null for a value that is not there, and an empty list of matches for one that is. */
    public static @Nullable Boolean exists(String text, String path, SqlJsonExistsErrorBehavior onError, Meter meter) {
        boolean givesList = JsonPaths.mayMatchSeveral(path);
        JsonFunctions.JsonPathContext found = JsonFunctions.jsonApiCommonSyntax(
                givesList ? document(text, path, meter) : changed(text, JsonRoutines::withoutNulls), path);
        return (givesList && found.obj instanceof List<?> matches)
                ? (Boolean) !matches.isEmpty()
                : new JsonFunctions.StatefulFunction().jsonExists(found, onError);
    }

    /** What json_value looks at. To Calcite the one match of a wildcard or a filter is a list, and so no value. */
    public static JsonFunctions.JsonPathContext single(String text, String path, Meter meter) {
        JsonFunctions.JsonPathContext found = JsonFunctions.jsonApiCommonSyntax(document(text, path, meter), path);
        return (JsonPaths.mayMatchSeveral(path) && found.obj instanceof List<?> matches && matches.size() < 2)
                ? JsonFunctions.jsonApiCommonSyntax(
                        JsonValueContext.withJavaObj(matches), found.mode.name().toLowerCase(Locale.ROOT) + " $[0]")
                : found;
    }

    /** What a path leads to. Calcite counts and lists an object's keys only if it is a LinkedHashMap. */
    private static JsonFunctions.JsonPathContext found(String text, String path, Meter meter) {
        JsonFunctions.JsonPathContext found =
                JsonFunctions.jsonApiCommonSyntax(document(text, path, meter), JsonPaths.translate(path));
        return found.obj instanceof Map<?, ?> fields
                ? JsonFunctions.JsonPathContext.withJavaObj(found.mode, new LinkedHashMap<>(fields))
                : found;
    }

    private static JsonValueContext changed(String text, UnaryOperator<@Nullable Object> change) {
        try {
            return JsonValueContext.withJavaObj(change.apply(JsonTexts.toJava(text)));
        } catch (IllegalArgumentException malformed) {
            return JsonValueContext.withException(malformed);
        }
    }

    private static Object withoutNulls(@Nullable Object value) {
        if (value instanceof Map<?, ?> fields) {
            Map<Object, Object> copy = new LinkedHashMap<>();
            fields.forEach((key, field) -> copy.put(key, withoutNulls(field)));
            return copy;
        }
        return value instanceof List<?> items
                ? items.stream().map(JsonRoutines::withoutNulls).toList()
                : Objects.requireNonNullElse(value, false);
    }

    private static @Nullable Long widened(@Nullable Integer number) {
        return number == null ? null : (Long) number.longValue();
    }

    /** Pays for reading each text among the arguments as JSON. Calcite throws whatever its JSON libraries do. */
    public static Routine.Body guarded(Routine.Body body) {
        return a -> {
            charge(a.all(), a);
            try {
                return body.apply(a);
            } catch (HornbeamException own) {
                throw own;
            } catch (RuntimeException malformed) {
                throw Failures.badValue("a JSON text or path could not be used: "
                        + Texts.left(
                                String.valueOf(malformed.getMessage())
                                        .lines()
                                        .findFirst()
                                        .orElse(""),
                                200));
            }
        };
    }

    private static void charge(@Nullable Object value, Meter meter) {
        if (value instanceof String text) {
            meter.charge(Datums.bytesToParse(text));
        } else if (value instanceof List<?> items) {
            items.forEach(item -> charge(item, meter));
        }
    }
}
