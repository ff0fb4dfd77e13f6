package dev.hornbeam.resolution;

import java.util.List;
import java.util.Map;

/** An SLD derivation written out in full, with nothing left of the prover that found it. */
public record SldDerivation(List<Term> goal, List<Transition> transitions) {
    /** A finite term. A variable has no arguments. */
    public record Term(String name, boolean isVariable, List<Term> arguments) {}

    /** A substitution so far, and the atoms that are open. */
    public record State(Map<String, Term> substitution, List<Term> request) {}

    /** One step, on the atom at {@code position}. {@code clause} is its head and then its body, before the renaming. */
    public record Transition(
            State from,
            int position,
            List<Term> clause,
            Map<String, String> renaming,
            Map<String, Term> unifier,
            State to) {}
}
