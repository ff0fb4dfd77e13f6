package dev.hornbeam.formats.csv;

import static java.util.stream.Collectors.joining;

import dev.hornbeam.language.function.Texts;
import java.util.Arrays;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/** Finds the values that make a column text although it has numbers or dates. What it says does not depend on their order. */
final class Oddities {
    private static final int MOST_NAMED = 3;
    private static final int LONGEST_SHOWN = 40;

    /** The least of the values that no notation reads, and one more to show that there are others. */
    private final NavigableSet<String> odd = new TreeSet<>();

    private boolean hasTypedValue;

    void sawTypedValue() {
        hasTypedValue = true;
    }

    void observe(String field) {
        String text = field.strip();
        boolean mayBeNamed = odd.size() <= MOST_NAMED || text.compareTo(odd.last()) < 0;
        if (text.isEmpty() || (hasTypedValue && !mayBeNamed)) {
            return;
        }
        if (Spellings.mayBeTyped(text)
                && Arrays.stream(Notation.values())
                        .anyMatch(each -> each != Notation.TEXT && each.read(text, false) != null)) {
            hasTypedValue = true;
        } else if (mayBeNamed && odd.add(text) && odd.size() > MOST_NAMED + 1) {
            odd.pollLast();
        }
    }

    /** Empty for a column that is plainly text. */
    Optional<String> describe() {
        if (!hasTypedValue
                || (odd.size() > MOST_NAMED && Character.isLetter(odd.first().charAt(0)))) {
            return Optional.empty();
        }
        return Optional.of(
                odd.isEmpty()
                        ? "it mixes kinds of values, or ways of writing them"
                        : "of "
                                + odd.stream()
                                        .limit(MOST_NAMED)
                                        .map(text -> '"' + Texts.left(text, LONGEST_SHOWN) + '"')
                                        .collect(joining(", "))
                                + (odd.size() > MOST_NAMED ? " and others" : ""));
    }
}
