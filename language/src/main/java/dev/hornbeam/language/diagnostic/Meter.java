package dev.hornbeam.language.diagnostic;

/** Counts what a function or a parser does against its query's limits. Each method may throw {@link LimitException}. */
public interface Meter {
    /** For work whose size its caller has bounded, or that a person runs on files of their own. */
    Meter NONE = new Meter() {
        @Override
        public void spend(int work) {}

        @Override
        public void charge(long bytes) {}
    };

    /** Notes some small steps of work, each about that of handling a row. */
    void spend(int work);

    /** Called before allocating, and with a negative number after freeing. */
    void charge(long bytes);

    /** Notes the work of going through so many bytes or characters. */
    default void spendOnBytes(long bytes) {
        spend((int) Math.min(1 << 24, 1 + bytes / 16));
    }
}
