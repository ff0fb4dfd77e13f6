package dev.hornbeam.sql.function;

import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the standard's paths into those of the library beneath Calcite, which finds nothing for a path that it does not know. */
public final class JsonPaths {
    private static final Pattern START = Pattern.compile("(?is)\\s*+((?:lax|strict)\\s++)?\\$");

    /** A quoted key, the last item, or a step that the library reads as it stands. */
    private static final Pattern STEP = Pattern.compile("\\s*+(?:\\.\"(?<key>[^\"\\\\]*+)\""
            + "|\\[\\s*+last\\s*+(?:-\\s*+(?<back>[0-9]{1,9})\\s*+)?]"
            + "|(?<plain>\\.\\.?(?:\\*(?!\\*)|[^\\s.\\[\\]()?*\"]++(?!\\())"
            + "|\\.(?:length|size|min|max|avg|sum|stddev|keys)\\(\\)"
            + "|\\.{0,2}\\[(?:[-0-9,:*\\s]++|(?:'[^']*+'|\"[^\"]*+\"|[,\\s])++|\\?\\(.*?\\))]))");

    private static final Pattern QUOTED = Pattern.compile("'[^']*+'|\"[^\"]*+\"");
    private static final Pattern SEVERAL = Pattern.compile("\\.\\*|\\[[^\\]]*[*:,?]");

    private JsonPaths() {}

    /** Throws for a path that would be misread. */
    public static String translate(String path) {
        if (QUOTED.matcher(path).replaceAll("").contains("=~")) {
            // The library would match it by backtracking, which nothing can stop.
            throw Failures.unsupported("a regular expression in a JSON path");
        }
        Matcher start = START.matcher(path);
        if (!start.lookingAt()) {
            // The library takes a path without its root too.
            return path;
        }
        StringBuilder translated = new StringBuilder(start.group());
        Matcher step = STEP.matcher(path);
        for (int at = start.end(), end = path.stripTrailing().length(); at < end; at = step.end()) {
            if (!step.region(at, end).lookingAt()) {
                throw Failures.unsupported(
                        "the JSON path " + Texts.left(path, 200) + ", from its character " + (at + 1) + " on,");
            } else if (step.group("key") != null) {
                translated.append("[\"").append(step.group("key")).append("\"]");
            } else if (step.group("plain") != null) {
                translated.append(step.group("plain"));
            } else {
                translated
                        .append("[")
                        .append(-1 - Integer.parseInt(Objects.toString(step.group("back"), "0")))
                        .append("]");
            }
        }
        return translated.toString();
    }

    /** Whether a translated path has a wildcard, a descent, a slice, a filter or a list, and so gives a list of matches. */
    public static boolean mayMatchSeveral(String translated) {
        String unquoted = QUOTED.matcher(translated).replaceAll("");
        return unquoted.contains("..") || SEVERAL.matcher(unquoted).find();
    }
}
