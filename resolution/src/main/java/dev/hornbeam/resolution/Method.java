package dev.hornbeam.resolution;

/** A way of resolving a goal. */
public enum Method {
    SLD,
    GOAL_TERMINATION,
    STRUCTURAL,
    CO_SLD,
    CO_STRUCTURAL,
    COALP;

    /** Which atom of a resolvent is taken next. */
    public enum Selection {
        LEFTMOST,
        RIGHTMOST,
        FAIR
    }

    /** Where goal termination records the goals of the current branch. */
    public enum History {
        GLOBAL,
        CLAUSE,
        SIDE_CLAUSE,
        ASSERTION
    }

    /** Such a method closes a goal that unifies with one of its ancestors, and so works on rational terms. */
    boolean detectsLoops() {
        return this == CO_SLD || this == CO_STRUCTURAL;
    }

    boolean isStructural() {
        return this == STRUCTURAL || this == CO_STRUCTURAL;
    }
}
