package dev.hornbeam.engine.plan;

/**
 * What the runs of a join have shown of its work.
 *
 * @param visits how many times each key of its delta is followed up, each time with a part of its set
 * @param runs how many times over it goes through its rows beyond that, with the same indexes
 * @param packedError by what factor the work for a row was above the estimate, when the join last handed sets on; or 1
 * @param plainError the same, when it last bound each value
 */
public record Experience(double visits, double runs, double packedError, double plainError) {
    public static final Experience NONE = new Experience(1, 1, 1, 1);
}
