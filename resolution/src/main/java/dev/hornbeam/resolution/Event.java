package dev.hornbeam.resolution;

import java.util.List;

/**
 * A node of the search tree. Its parent is the last one before it of lower depth.
 *
 * @param label the clause or rule that led here, or why the branch ends
 * @param instance the goal under the unifiers so far; with {@code goals} as its body, that is the resultant
 * @param details the coinductive tree, where the method has one
 */
public record Event(
        Kind kind, int depth, String label, String unifier, String instance, String goals, List<String> details) {
    /** Deeper lines are not indented further. */
    public static final int DEEPEST_INDENT = 30;

    public enum Kind {
        GOAL,
        STEP,
        ANSWER,
        FAIL,
        REPEAT,
        TOO_DEEP
    }

    public String resultant() {
        return instance + (goals.isEmpty() ? "." : " :- " + goals + ".");
    }
}
