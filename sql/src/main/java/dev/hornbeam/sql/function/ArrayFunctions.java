package dev.hornbeam.sql.function;

import static dev.hornbeam.sql.function.Routine.Trait.RETURNS_SET;
import static dev.hornbeam.sql.function.Routine.Trait.TAKES_NULLS;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.function.Failures;
import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.type.Casts;
import dev.hornbeam.sql.type.DataType;
import dev.hornbeam.sql.type.DataType.Kind;
import dev.hornbeam.sql.type.Datums;
import dev.hornbeam.sql.type.TextForms;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions on arrays, which have one dimension and count from 1. */
final class ArrayFunctions {
    private static final int LONGEST = 1 << 24;

    private ArrayFunctions() {}

    static void addTo(Library library) {
        addVectors(library);
        define(
                library,
                "||, array_cat",
                "A A -> A",
                a -> a.orNull(0) == null ? a.orNull(1) : concat(a.list(0), a.list(1)),
                TAKES_NULLS);
        define(
                library,
                "||, array_append",
                "A E -> A",
                a -> concat(a.list(0), Collections.singletonList(a.orNull(1))),
                TAKES_NULLS);
        define(
                library,
                "||, array_prepend",
                "E A -> A",
                a -> concat(Collections.singletonList(a.orNull(0)), a.list(1)),
                TAKES_NULLS);
        define(
                library,
                "[]",
                "A int8 -> E",
                a -> a.integer(1) < 1 || a.integer(1) > a.list(0).size()
                        ? null
                        : a.list(0).get((int) a.integer(1) - 1));
        define(
                library,
                "[:]",
                "A int8 int8 -> A",
                a -> a.list(0).stream()
                        .limit(Math.max(0, a.integer(2)))
                        .skip(Math.max(1, a.integer(1)) - 1)
                        .toList());
        define(library, "cardinality", "A -> int4", a -> (long) a.list(0).size());
        define(
                library,
                "array_length, array_upper",
                "A int8 -> int4",
                a -> hasDimension(a) ? (Object) (long) a.list(0).size() : null);
        define(library, "array_lower", "A int8 -> int4", a -> hasDimension(a) ? (Object) 1L : null);
        define(
                library,
                "array_position",
                "A E -> int4",
                a -> positions(a.list(0), a.orNull(1)).findFirst().orElse(null),
                TAKES_NULLS);
        define(
                library,
                "array_positions",
                "A E -> int4[]",
                a -> a.orNull(0) == null
                        ? null
                        : positions(a.list(0), a.orNull(1)).toList(),
                TAKES_NULLS);
        define(
                library,
                "array_remove",
                "A E -> A",
                a -> a.orNull(0) == null
                        ? null
                        : a.list(0).stream()
                                .filter(item -> Datums.compare(item, a.orNull(1)) != 0)
                                .toList(),
                TAKES_NULLS);
        define(
                library,
                "array_replace",
                "A E E -> A",
                a -> a.orNull(0) == null
                        ? null
                        : a.list(0).stream()
                                .map(item -> Datums.compare(item, a.orNull(1)) == 0 ? a.orNull(2) : item)
                                .toList(),
                TAKES_NULLS);
        define(library, "@>", "A A -> bool", a -> a.list(1).stream().allMatch(membership(a.list(0))));
        define(library, "<@", "A A -> bool", a -> a.list(0).stream().allMatch(membership(a.list(1))));
        define(library, "&&", "A A -> bool", a -> a.list(0).stream().anyMatch(membership(a.list(1))));
        addMultisets(library);
        define(library, "unnest", "A -> E", a -> a.list(0).iterator(), RETURNS_SET);
        define(
                library,
                "generate_subscripts",
                "A int8 -> int4",
                a -> LongStream.rangeClosed(1, hasDimension(a) ? a.list(0).size() : 0)
                        .iterator(),
                RETURNS_SET);
        library.routines.add(
                "array_to_string",
                given -> given.size() < 2 || !given.get(0).is(Kind.ARRAY)
                        ? null
                        : Routine.of(
                                "array_to_string",
                                List.of(given.get(0), DataType.TEXT, DataType.TEXT)
                                        .subList(0, Math.min(3, given.size())),
                                DataType.TEXT,
                                a -> a.orNull(0) == null || a.orNull(1) == null
                                        ? null
                                        : Texts.join(
                                                a.list(0).stream()
                                                        .map(item -> item != null
                                                                ? TextForms.print(
                                                                        item,
                                                                        given.get(0)
                                                                                .element())
                                                                : a.count() > 2 ? (String) a.orNull(2) : null)
                                                        .filter(Objects::nonNull)
                                                        .toList(),
                                                a.text(1)),
                                TAKES_NULLS));
    }

    /** The vectors of the catalog count from 0. */
    private static void addVectors(Library library) {
        Map<String, Routine.Body> bodies = Map.of(
                "[]",
                        a -> a.integer(1) < 0 || a.integer(1) >= a.list(0).size()
                                ? null
                                : a.list(0).get((int) a.integer(1)),
                "array_lower", a -> 0L,
                "array_upper", a -> a.list(0).size() - 1L,
                "generate_subscripts",
                        a -> LongStream.range(0, a.list(0).size()).iterator());
        bodies.forEach((name, body) -> library.generic(
                name,
                2,
                given -> given.get(0).alias() != DataType.Alias.VECTOR
                        ? null
                        : Routine.of(
                                name,
                                List.of(given.get(0), DataType.BIGINT),
                                name.equals("[]") ? given.get(0).element() : DataType.INTEGER,
                                body,
                                name.startsWith("generate")
                                        ? new Routine.Trait[] {RETURNS_SET}
                                        : new Routine.Trait[0])));
    }

    /** A multiset is held as an array. */
    private static void addMultisets(Library library) {
        define(library, "member of", "E A -> bool", a -> membership(a.list(1)).test(a.get(0)));
        define(
                library,
                "submultiset of",
                "A A -> bool",
                a -> matched(a.list(0), a.list(1), false).isEmpty());
        define(library, "is empty", "A -> bool", a -> a.list(0).isEmpty());
        define(
                library,
                "is a set",
                "A -> bool",
                a -> distinct(a.list(0)).size() == a.list(0).size());
        define(library, "element", "A -> E", a -> {
            if (a.list(0).size() > 1) {
                throw Failures.badValue("element was given more than one");
            }
            return a.list(0).isEmpty() ? null : a.list(0).get(0);
        });
        define(library, "multiset union, multiset union all", "A A -> A", a -> concat(a.list(0), a.list(1)));
        define(library, "multiset union distinct", "A A -> A", a -> distinct(concat(a.list(0), a.list(1))));
        Map.of("multiset intersect", true, "multiset except", false).forEach((name, kept) -> {
            define(library, name + ", " + name + " all", "A A -> A", a -> matched(a.list(0), a.list(1), kept));
            define(library, name + " distinct", "A A -> A", a -> matched(distinct(a.list(0)), a.list(1), kept));
        });
    }

    private static List<?> distinct(List<?> items) {
        Set<@Nullable Object> seen = new HashSet<>();
        return items.stream().filter(item -> seen.add(Datums.key(item))).toList();
    }

    /** The items that have a partner of their own among the others, or those that have none. */
    static List<?> matched(List<?> items, List<?> others, boolean wanted) {
        Map<@Nullable Object, Integer> unused = new HashMap<>();
        others.forEach(other -> unused.merge(Datums.key(other), 1, Integer::sum));
        return items.stream()
                .filter(item -> wanted == (unused.merge(Datums.key(item), -1, Integer::sum) >= 0))
                .toList();
    }

    /** In the signature, A is an array and E its element, of the type that all such arguments have in common. */
    private static void define(
            Library library, String names, String signature, Routine.Body body, Routine.Trait... traits) {
        List<String> words = Texts.split(signature.replace(" ->", ""), " ");
        Texts.split(names, ", ")
                .forEach(name -> library.generic(name, words.size() - 1, given -> {
                    Optional<DataType> element = Optional.of(DataType.UNKNOWN);
                    for (int i = 0; i < given.size(); i++) {
                        DataType type = given.get(i);
                        if (words.get(i).length() == 1 && !type.is(Kind.UNKNOWN)) {
                            boolean fits = type.is(Kind.ARRAY) == words.get(i).equals("A");
                            element = element.filter(unused -> fits)
                                    .flatMap(known -> Casts.common(known, type.is(Kind.ARRAY) ? type.element() : type));
                        }
                    }
                    if (element.isEmpty()
                            || (name.equals("||") && given.stream().noneMatch(type -> type.is(Kind.ARRAY)))) {
                        return null;
                    }
                    DataType common = element.get().known();
                    List<DataType> types = words.stream()
                            .map(word ->
                                    word.equals("A") ? common.array() : word.equals("E") ? common : Library.type(word))
                            .toList();
                    return Routine.of(
                            Texts.splitPart(names, ", ", -1),
                            types.subList(0, given.size()),
                            types.get(given.size()),
                            body,
                            traits);
                }));
    }

    private static boolean hasDimension(Arguments a) {
        return a.integer(1) == 1 && !a.list(0).isEmpty();
    }

    private static List<?> concat(List<?> first, List<?> second) {
        if (first.size() + second.size() > LONGEST) {
            throw new LimitException(
                    Code.MEMORY_LIMIT,
                    null,
                    "an array would have more than " + LONGEST + " elements",
                    "add a test that ends the recursion");
        }
        List<@Nullable Object> both = new ArrayList<>(first.size() + second.size());
        both.addAll(first);
        both.addAll(second);
        return both;
    }

    private static Stream<Long> positions(List<?> items, @Nullable Object wanted) {
        return LongStream.rangeClosed(1, items.size())
                .filter(position -> Datums.compare(items.get((int) position - 1), wanted) == 0)
                .boxed();
    }

    private static Predicate<Object> membership(List<?> items) {
        Set<@Nullable Object> keys = items.stream().map(Datums::key).collect(Collectors.toSet());
        return item -> item != null && keys.contains(Datums.key(item));
    }
}
