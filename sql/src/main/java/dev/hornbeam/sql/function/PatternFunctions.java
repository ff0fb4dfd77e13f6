package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Patterns;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.Dialect;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operators and functions that match patterns. Each call in a query has one of these, which keeps its last regular expression compiled. */
final class PatternFunctions {
    private record Compiled(String regex, String flags, Pattern pattern) {}

    private interface Body {
        @Nullable
        Object apply(PatternFunctions patterns, Arguments arguments);
    }

    private volatile @Nullable Compiled last;

    private PatternFunctions() {}

    static void addTo(Library library) {
        String escape = library.dialect == Dialect.HORNBEAM ? "" : "\\";
        for (boolean wanted : List.of(true, false)) {
            String not = wanted ? "" : "not ";
            String bang = wanted ? "" : "!";
            library.define(
                    not + "like, " + bang + "~~",
                    "text text text? -> bool",
                    a -> wanted == Patterns.like(a.text(0), a.text(1), escapeIn(a.text(2, escape)), a));
            library.define(
                    not + "ilike, " + bang + "~~*",
                    "text text text? -> bool",
                    a -> wanted
                            == Patterns.like(
                                    Texts.map(a.text(0), Character::toLowerCase),
                                    Texts.map(a.text(1), Character::toLowerCase),
                                    escapeIn(a.text(2, escape)),
                                    a));
            define(
                    library,
                    bang + "~",
                    2,
                    2,
                    "bool",
                    (p, a) -> wanted == p.matcher(a, "").find());
            define(
                    library,
                    bang + "~*",
                    2,
                    2,
                    "bool",
                    (p, a) -> wanted == p.matcher(a, "i").find());
        }
        define(
                library,
                "similar to",
                2,
                3,
                "bool",
                (p, a) -> Patterns.matcher(
                                p.compile(Patterns.ofSimilar(a.text(1), escapeIn(a.text(2, "\\"))), ""), a.text(0), a)
                        .matches());
        define(
                library,
                "regexp_like",
                2,
                3,
                "bool",
                (p, a) -> p.matcher(a, a.text(2, "")).find());
        define(
                library,
                "regexp_replace",
                3,
                4,
                "text",
                (p, a) -> Patterns.replace(
                        a.text(0),
                        p.compile(a.text(1), a.text(3, "")),
                        a.text(2),
                        a.text(3, "").contains("g"),
                        a));
        define(library, "regexp_match", 2, 3, "text[]", (p, a) -> groups(p.matcher(a, a.text(2, ""))));
        define(library, "substring", 2, 2, "text", (p, a) -> {
            List<?> groups = groups(p.matcher(a, ""));
            return groups == null ? null : groups.get(0);
        });
        define(
                library,
                "regexp_matches",
                2,
                3,
                "text[]",
                (p, a) -> p.matches(a, a.text(2, ""), PatternFunctions::captured)
                        .limit(a.text(2, "").contains("g") ? Long.MAX_VALUE : 1)
                        .iterator(),
                RETURNS_SET);
        define(
                library,
                "regexp_substr",
                2,
                2,
                "text",
                (p, a) -> p.matches(a, "", Matcher::group).findFirst().orElse(null));
        define(
                library,
                "regexp_count",
                2,
                2,
                "int4",
                (p, a) -> p.matches(a, "", Matcher::start).count());
        define(library, "regexp_split_to_array", 2, 3, "text[]", PatternFunctions::split);
        define(
                library,
                "regexp_split_to_table",
                2,
                3,
                "text",
                (p, a) -> p.split(a).iterator(),
                RETURNS_SET);
    }

    /** All arguments are texts, of which there may be from {@code fewest} to {@code most}. */
    private static void define(
            Library library, String name, int fewest, int most, String result, Body body, Routine.Trait... traits) {
        library.routines.add(name, given -> {
            PatternFunctions patterns = new PatternFunctions();
            return given.size() < fewest || given.size() > most
                    ? null
                    : Routine.of(
                            name,
                            Collections.nCopies(given.size(), DataType.TEXT),
                            Library.type(result),
                            a -> body.apply(patterns, a),
                            traits);
        });
    }

    private static int escapeIn(String text) {
        if (Texts.length(text) > 1) {
            throw Failures.badValue("an escape is one character");
        }
        return text.isEmpty() ? Patterns.NO_ESCAPE : text.codePointAt(0);
    }

    private Pattern compile(String regex, String flags) {
        Compiled known = last;
        if (known == null || !known.regex().equals(regex) || !known.flags().equals(flags)) {
            known = new Compiled(regex, flags, Patterns.compile(regex, flags));
            last = known;
        }
        return known.pattern();
    }

    private Matcher matcher(Arguments a, String flags) {
        return Patterns.matcher(compile(a.text(1), flags), a.text(0), a);
    }

    private List<String> split(Arguments a) {
        return Patterns.split(a.text(0), compile(a.text(1), a.text(2, "")), a);
    }

    /** Each match is found when it is asked for. */
    private <T> Stream<T> matches(Arguments a, String flags, Function<Matcher, T> read) {
        Matcher match = matcher(a, flags);
        String text = a.text(0);
        return Stream.iterate(0, from -> from <= text.length() && match.find(from), from -> Patterns.after(match, text))
                .map(from -> read.apply(match));
    }

    private static @Nullable List<?> groups(Matcher match) {
        return match.find() ? captured(match) : null;
    }

    /** The groups of a match, or all of it if the pattern has none. */
    private static List<?> captured(Matcher match) {
        return IntStream.rangeClosed(Math.min(1, match.groupCount()), match.groupCount())
                .mapToObj(match::group)
                .toList();
    }
}
