package dev.hornbeam.engine.join;

/** One literal of a compiled body. It runs the next step once for each way in which it holds. */
public interface Step {
    void run(int[] frame);
}
