package dev.hornbeam.resolution;

/**
 * How a search ended.
 *
 * @param comparisons of goals with entries of a history
 */
public record Report(
        Ending ending, long answers, long steps, long comparisons, long repeatsFailed, boolean mayHaveLostAnswers) {
    public enum Ending {
        FINISHED,
        ENOUGH_ANSWERS,
        CUT_OFF
    }
}
