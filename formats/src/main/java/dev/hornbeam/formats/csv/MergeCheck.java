package dev.hornbeam.formats.csv;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import dev.hornbeam.language.value.Value;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds out whether two spellings in a column would be read as one value, as 1.1 and 1.10 would. It holds only hashes. */
final class MergeCheck {
    private static final int[] BOTH = {0, 1};
    private static final Pattern REFERENCE = Pattern.compile("parent|pred|succ|after|before|depend|super|boss|manager");

    private final ColumnProfile profile;
    private final TupleSet values = new TupleSet(2, Memory.UNCOUNTED);
    private final IntList spellings = new IntList(Memory.UNCOUNTED);

    MergeCheck(ColumnProfile profile) {
        this.profile = profile;
    }

    /** Keeps each such column as text, and with it the columns that refer to it. {@code rows} goes through the file. */
    static void run(List<ColumnProfile> profiles, Consumer<Consumer<CsvRecord>> rows) {
        Map<Integer, MergeCheck> checks = new TreeMap<>();
        IntStream.range(0, profiles.size())
                .filter(i -> profiles.get(i).mayMerge())
                .forEach(i -> checks.put(i, new MergeCheck(profiles.get(i))));
        Map<Integer, String> merged = new TreeMap<>();
        if (!checks.isEmpty()) {
            rows.accept(row -> checks.forEach((column, check) -> {
                if (check.merges(row.text(column))) {
                    merged.putIfAbsent(column, row.text(column) + " on line " + row.line());
                }
            }));
        }
        merged.forEach((column, example) -> {
            for (int other : requireNonNull(checks.get(column)).referrers(column, profiles, rows)) {
                if (!merged.containsKey(other)) {
                    profiles.get(other)
                            .keepAsText("its values are those of "
                                    + profiles.get(column).name());
                }
            }
        });
        merged.forEach((column, example) ->
                profiles.get(column).keepAsText(example + " and an earlier spelling would be one value"));
    }

    /** Takes note of a field, and returns whether its value has been seen with another spelling. */
    boolean merges(String field) {
        String text = field.strip();
        Value value = profile.reading(text);
        if (value == null) {
            return false;
        }
        int number = values.intern(hash(value), BOTH);
        if (number == spellings.size()) {
            spellings.add(text.hashCode());
        }
        return spellings.get(number) != text.hashCode();
    }

    /**
     * The other columns of numbers whose values are all in this one, and which look like references: by their names, or because
     * each value is the part of its row's own that comes before a point.
     */
    private List<Integer> referrers(int own, List<ColumnProfile> profiles, Consumer<Consumer<CsvRecord>> rows) {
        Set<Integer> contained = new TreeSet<>();
        IntStream.range(0, profiles.size())
                .filter(i -> i != own && profiles.get(i).isGuessedNumeric())
                .forEach(contained::add);
        Set<Integer> prefixes = new HashSet<>(contained);
        rows.accept(row -> {
            contained.removeIf(i -> Optional.ofNullable(profile.reading(row.text(i)))
                    .filter(value -> values.find(hash(value), BOTH) == TupleSet.ABSENT)
                    .isPresent());
            prefixes.removeIf(i -> !row.text(i).isEmpty() && !row.text(own).startsWith(row.text(i) + "."));
        });
        return contained.stream()
                .filter(i -> prefixes.contains(i)
                        || REFERENCE.matcher(profiles.get(i).name()).find())
                .toList();
    }

    private static int[] hash(Value value) {
        String text = value instanceof Value.Date
                ? value + " 00:00:00"
                : value.canonical().toString();
        long hash = 0;
        for (int i = 0; i < text.length(); i++) {
            hash = (hash + text.charAt(i)) * 0x9E3779B97F4A7C15L;
            hash ^= hash >>> 29;
        }
        return new int[] {(int) (hash >>> Integer.SIZE), (int) hash};
    }
}
