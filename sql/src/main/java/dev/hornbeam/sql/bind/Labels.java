package dev.hornbeam.sql.bind;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;

/** Labels columns as Calcite does. Programs read results by these labels, so they must not change. */
final class Labels {
    private final Set<String> taken = new HashSet<>();

    /** The labels of a result. One that comes twice is numbered from its position. */
    static List<String> of(List<Field> fields) {
        return distinct(fields, position -> position);
    }

    /** What a view finds its columns by. These are numbered from 0, so they stay when a * before them grows. */
    static List<String> sources(List<Field> fields) {
        return distinct(fields, position -> 0);
    }

    private static List<String> distinct(List<Field> fields, IntUnaryOperator firstNumber) {
        Labels used = new Labels();
        List<String> labels = new ArrayList<>();
        for (Field field : fields) {
            labels.add(used.takeNumbered(field.label(), firstNumber.applyAsInt(labels.size()), label -> false));
        }
        return labels;
    }

    /** For a column that was called nothing. */
    static String unnamed(int number) {
        return "EXPR$" + number;
    }

    String nextUnnamed() {
        return unnamed(taken.size());
    }

    /** Whether it was free. */
    boolean take(String label) {
        return taken.add(label);
    }

    /** The label itself if it is free, or else with the first number that makes it free and not reserved. */
    String takeNumbered(String wanted, int firstNumber, Predicate<String> reserved) {
        if (take(wanted)) {
            return wanted;
        }
        int number = firstNumber;
        while (reserved.test(wanted + number) || !take(wanted + number)) {
            number++;
        }
        return wanted + number;
    }
}
