package dev.hornbeam.resolution;

/**
 * How to search.
 *
 * @param deepening iterative deepening, and not depth-first search
 * @param observations how often a lazy derivation unfolds an infinite answer
 */
public record ProverSettings(
        Method method,
        Method.Selection selection,
        boolean deepening,
        Method.History history,
        long answers,
        long maxSteps,
        long observations) {}
