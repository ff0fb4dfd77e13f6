package dev.hornbeam.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What Avatica's protocol has no request for. Each travels as a statement, which the server recognises by its prefix. */
public record ExtraRequest(Verb verb, List<String> arguments) {
    public static final String BY_NAME = "names";
    public static final String BY_NUMBER = "numbers";

    private static final String PREFIX = "{hornbeam} ";

    public enum Verb {
        /** Stops what the statement is doing, and closes its cursor. */
        CANCEL,
        /** Sets the statement's timeout, in seconds. */
        TIMEOUT,
        /** Which columns the statement's writes are to report: none, or a way to name them and then any columns. */
        WANT_KEYS,
        /** Fetches those of the last write. */
        GENERATED_KEYS,
        PRIMARY_KEYS,
        /** The foreign keys from a second table to a first; an empty name stands for any. */
        FOREIGN_KEYS,
        INDEXES
    }

    public static Optional<ExtraRequest> parse(String sql) {
        if (!sql.startsWith(PREFIX)) {
            return Optional.empty();
        }
        List<String> words = Arrays.stream(sql.substring(PREFIX.length()).split(" ", -1))
                .map(word -> URLDecoder.decode(word, UTF_8))
                .toList();
        return Arrays.stream(Verb.values())
                .filter(verb -> verb.name().equals(words.get(0)))
                .findFirst()
                .map(verb -> new ExtraRequest(verb, words.subList(1, words.size())));
    }

    public String argument(int index) {
        return index < arguments.size() ? arguments.get(index) : "";
    }

    static String sql(Verb verb, @Nullable Object... arguments) {
        return PREFIX
                + verb
                + Arrays.stream(arguments)
                        .map(argument -> " " + URLEncoder.encode(Objects.toString(argument, ""), UTF_8))
                        .collect(joining());
    }
}
