package dev.hornbeam.server.http;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.language.function.Texts;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.QuotedCSV;

/** Chooses a media type by the header Accept. */
final class Negotiation {
    /** How well a range fits a type: 2 for its own name, 1 for its kind, and 0 for anything. */
    private record Fit(double quality, int exactness) {
        static final Fit UNMENTIONED = new Fit(Double.MIN_VALUE, -1);
    }

    private Negotiation() {}

    /**
     * The first type is the usual one, and is given even if it was not asked for, unless it is refused. Among types that are named
     * with one quality, the last wins.
     */
    static String choose(String accept, String... offered) {
        String best = null;
        Fit bestFit = new Fit(0, Integer.MAX_VALUE);
        for (String type : offered) {
            Fit fit = fit(accept, type);
            boolean isWanted = fit.exactness() >= 0 || type.equals(offered[0]);
            boolean winsTie =
                    best != null && (fit.exactness() == 2 || fit.exactness() > Math.max(1, bestFit.exactness()));
            if (isWanted && (fit.quality() > bestFit.quality() || (fit.quality() == bestFit.quality() && winsTie))) {
                best = type;
                bestFit = fit;
            }
        }
        if (best == null) {
            throw new InputException(
                    Code.NOT_ACCEPTABLE,
                    "Accept allows none of the forms of this answer",
                    "allow one of " + String.join(", ", offered));
        }
        return best;
    }

    private static Fit fit(String accept, String type) {
        Fit fit = Fit.UNMENTIONED;
        for (String range : new QuotedCSV(true, Texts.lower(accept))) {
            Map<String, String> parameters = new HashMap<>();
            String name = Objects.toString(HttpField.getValueParameters(range, parameters), "")
                    .strip();
            int exactness = subtype(name).equals(subtype(type))
                    ? 2
                    : name.equals(type.substring(0, type.indexOf('/')) + "/*") ? 1 : name.equals("*/*") ? 0 : -1;
            if (exactness > fit.exactness()) {
                String quality = Objects.toString(parameters.get("q"), "1");
                fit = new Fit(quality.matches("[01]?\\.[0-9]+|[01]\\.?") ? Double.parseDouble(quality) : 1, exactness);
            }
        }
        return fit;
    }

    /** NDJSON and Graphviz go by several names, which differ only in what comes before this. */
    private static String subtype(String type) {
        return type.replaceFirst("^.*/(x-|vnd\\.)?", "");
    }
}
