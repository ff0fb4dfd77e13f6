package dev.hornbeam.formats.table;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.language.value.Column;
import java.text.Normalizer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Turns headings and file names into names that need no quotes. */
public final class Names {
    private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{M}\\p{N}_]+");
    private static final Pattern EXTENSION = Pattern.compile(
            "(?i)(\\.(csv|tsv|tab|txt|facts|psv|edges|mtx|json|jsonl|ndjson|parquet|xlsx))?(\\.(gz|zst|bz2|zip))?$");
    private static final int LONGEST = 120;

    private Names() {}

    /** {@code " Employee ID "} becomes {@code employee_id}. The result may be empty. */
    public static String normalise(String heading) {
        String words = SEPARATORS
                .matcher(Normalizer.normalize(heading, Normalizer.Form.NFC))
                .replaceAll(" ")
                .strip();
        String name = Texts.lower(words.replace(' ', '_'));
        return name.substring(0, Math.min(name.length(), LONGEST));
    }

    /** The table that a file is loaded into unless another is named. */
    public static String ofFile(String fileName) {
        return normalise(EXTENSION.matcher(fileName).replaceFirst(""));
    }

    /** A usable and distinct name for each heading. */
    public static List<String> ofColumns(List<String> headings) {
        Set<String> names = new LinkedHashSet<>();
        for (String heading : headings) {
            String wanted = normalise(heading).isEmpty() ? Column.defaultName(names.size()) : normalise(heading);
            String name = wanted;
            for (int suffix = 2; !names.add(name); suffix++) {
                name = wanted + "_" + suffix;
            }
        }
        return List.copyOf(names);
    }
}
