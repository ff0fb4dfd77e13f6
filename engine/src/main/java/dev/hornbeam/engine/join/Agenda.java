package dev.hornbeam.engine.join;

/** An evaluator's stack of work. A step that puts its rest here lets a limit, or a first proof, end the query before that is done. */
public interface Agenda {
    /** Runs {@code rest} on the frame as it stands now, once all that is put on the stack after it has been done. */
    void postpone(int[] frame, Step rest);
}
